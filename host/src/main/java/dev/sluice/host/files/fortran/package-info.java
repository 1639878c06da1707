/** What all files of Fortran programs share: the spelling of numbers, and lines. Uses text. */
@NullMarked
package dev.sluice.host.files.fortran;

import org.jspecify.annotations.NullMarked;
