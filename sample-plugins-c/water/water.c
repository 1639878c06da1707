/*
 * A Sluice worker in C with no library: water = energy * litres-per-kwh.
 *
 * It builds no JSON tree. The host's lines are valid JSON, so it is enough to step over the values
 * that are not wanted.
 */
#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *skip_space(const char *at) { return at + strspn(at, " \t\r\n"); }

/* Returns what follows the JSON value at `at`, or NULL if the line ends inside it. */
static const char *skip_value(const char *at) {
  int depth = 0;
  do {
    if (*at == '"') {
      for (at++; *at != '"'; at += *at == '\\' && at[1] ? 2 : 1) {
        if (!*at) return NULL;
      }
    } else if (*at == '{' || *at == '[') {
      depth++;
    } else if (*at == '}' || *at == ']') {
      depth--;
    } else if (!*at) {
      return NULL;
    } else if (depth == 0) {
      return at + strcspn(at, ",}]");
    }
    at++;
  } while (depth > 0);
  return skip_space(at);
}

/* Returns the item after the one at `at`, or the bracket that closes them. */
static const char *next_item(const char *at) {
  at = skip_value(at);
  return at && *at == ',' ? skip_space(at + 1) : at;
}

static int is_text(const char *at, const char *text) {
  size_t length = strlen(text);
  return at && *at == '"' && strncmp(at + 1, text, length) == 0 && at[length + 1] == '"';
}

/* Returns the value of an object's field, or NULL if it has none. */
static const char *field(const char *object, const char *name) {
  const char *key = object && *object == '{' ? skip_space(object + 1) : NULL;
  while (key && *key == '"') {
    const char *colon = skip_value(key);
    if (!colon || *colon != ':') return NULL;
    if (is_text(key, name)) return skip_space(colon + 1);
    key = next_item(skip_space(colon + 1));
  }
  return NULL;
}

/* Returns the number in an object's field, or NaN if there is none. */
static double number(const char *object, const char *name) {
  const char *value = field(object, name);
  char *end = NULL;
  double parsed = value ? strtod(value, &end) : NAN;
  return end == value ? NAN : parsed;
}

static void answer(const char *call, const char *rows, double litres_per_kwh) {
  double id = number(call, "id");
  const char *first = skip_space(rows + 1);
  long index = 0;
  for (const char *row = first; row && *row == '{'; row = next_item(row), index++) {
    if (!isfinite(number(row, "energy") * litres_per_kwh)) {
      printf("{\"type\":\"error\",\"id\":%.0f,\"row\":%ld,\"class\":\"InputValidationError\","
             "\"message\":\"energy must be a finite number\"}\n",
             id, index);
      return;
    }
  }
  printf("{\"type\":\"result\",\"id\":%.0f,\"rows\":[", id);
  for (const char *row = first; row && *row == '{'; row = next_item(row)) {
    printf("%s{\"water\":%.17g}", row == first ? "" : ",", number(row, "energy") * litres_per_kwh);
  }
  puts("]}");
}

int main(void) {
  double litres_per_kwh = NAN;
  char *line = NULL;
  size_t capacity = 0;
  int status = EXIT_SUCCESS;

  puts("{\"type\":\"hello\",\"protocol\":1,\"mode\":\"each\",\"name\":\"water\"}");
  while (fflush(stdout) == 0 && getline(&line, &capacity, stdin) > 0) {
    const char *message = skip_space(line);
    const char *type = field(message, "type");
    const char *rows = field(message, "rows");
    if (!type || !skip_value(message) || (is_text(type, "call") && !(rows && *rows == '['))) {
      fputs("water: expected a message of Sluice's worker protocol\n", stderr);
      status = EXIT_FAILURE;
      break;
    } else if (is_text(type, "configure")) {
      litres_per_kwh = number(field(message, "config"), "litres-per-kwh");
      puts(isfinite(litres_per_kwh) ? "{\"type\":\"ready\"}"
                                    : "{\"type\":\"error\",\"class\":\"ConfigError\","
                                      "\"message\":\"litres-per-kwh must be a finite number\"}");
    } else if (is_text(type, "call")) {
      double for_this_call = number(field(message, "settings"), "litres-per-kwh");
      answer(message, rows, isnan(for_this_call) ? litres_per_kwh : for_this_call);
    }
  }
  free(line);
  return status;
}
