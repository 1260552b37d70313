/* Opens a file inside a directory, without ever looking outside that directory. */
#pragma once

#include "base/arena.h"

typedef struct {
  int descriptor;       /* closed with the arena */
  const char *identity; /* its path from the directory, with no link, `.` or `..` */
  const char *refusal;  /* NULL, or why the file was not opened */
} Confined;

/* `directory` is a descriptor, or negative if no file may be read. */
Confined confined_open(Arena *arena, int directory, const char *path);
