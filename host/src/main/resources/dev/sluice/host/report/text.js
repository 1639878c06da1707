// Elements and the spelling of values. Text reaches the page only as text nodes.

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id of an input or a select */
function control(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} action
 */
function button(label, action) {
  const made = element('button', '', label);
  made.title = label;
  made.addEventListener('click', action);
  return made;
}

/**
 * Fills a select. Each option's value is its index.
 *
 * @param {string} id
 * @param {string[]} labels
 * @param {number} chosen
 */
function fillSelect(id, labels, chosen) {
  byId(id).replaceChildren();
  labels.forEach((label, index) => byId(id).append(new Option(shorten(label, 80), String(index))));
  control(id).value = String(chosen);
}

/**
 * @param {string} text
 * @param {number} length
 */
function shorten(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

/**
 * @param {number} count
 * @param {string} noun
 */
function spellCount(count, noun) {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * Rounds to six digits, but never in the whole part.
 *
 * @param {number} value
 */
function spellNumber(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) {
    return Number(value.toPrecision(6)).toExponential();
  }
  const digits = size >= 1e5 ? {maximumFractionDigits: 0} : {maximumSignificantDigits: 6};
  return value.toLocaleString('en-US', digits);
}

/** @param {number} seconds */
function spellSeconds(seconds) {
  /** @type {[string, number][]} */
  const units = [['d', 86400], ['h', 3600], ['min', 60], ['s', 1]];
  const [unit, size] = units.find(([, least]) => seconds >= least) ?? ['ms', 0.001];
  return `${Number((seconds / size).toPrecision(seconds < 0.01 ? 2 : 3))} ${unit}`;
}

/** @param {number} milliseconds since the epoch */
function spellTime(milliseconds) {
  return new Date(milliseconds).toISOString().replace('T', ' ').replace(/(:00)?\.000Z|Z/, '');
}

/**
 * Shows a card of facts while the pointer or the focus is on `target`. Empty facts are left out.
 *
 * @param {Element} target
 * @param {string} title
 * @param {() => Fact[]} facts
 */
function explainOnHover(target, title, facts) {
  const tooltip = byId('tooltip');
  const show = () => {
    const list = element('dl', '');
    for (const [label, text, tag] of facts()) {
      if (text) {
        list.append(element('dt', '', label), element('dd', '', element(tag ?? 'span', '', text)));
      }
    }
    tooltip.replaceChildren(element('strong', '', shorten(title, 300)), list);
    Object.assign(tooltip.style, {left: '0', top: '0'});
    tooltip.hidden = false;
    const box = target.getBoundingClientRect();
    const fitsRight = box.right + tooltip.offsetWidth + 20 < innerWidth;
    const left = fitsRight ? box.right + 10 : box.left - tooltip.offsetWidth - 10;
    const top = Math.min(box.top, innerHeight - tooltip.offsetHeight - 8);
    Object.assign(tooltip.style, {left: `${Math.max(8, left)}px`, top: `${Math.max(8, top)}px`});
  };
  ['mouseenter', 'focusin'].forEach((type) => target.addEventListener(type, show));
  ['mouseleave', 'focusout'].forEach((type) => target.addEventListener(type, hideTooltip));
}

function hideTooltip() {
  byId('tooltip').hidden = true;
}
