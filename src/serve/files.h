/* What the server hands out as it is: the embedded files, and the `.mq` files of DIR. */
#pragma once

#include <microhttpd.h>

/* embed.sh lists these, and ends the list with a NULL path. */
typedef struct {
  const char *path; /* such as "/editor.js" or "/examples/demo.mq" */
  const unsigned char *bytes;
  size_t size;
} Asset;

extern const Asset assets[];

/* The response for a GET, and its media type; or NULL if there is no such file. `folder` is DIR, or
 * NULL. /api/menu lists the examples and DIR's files, which are under /files. */
struct MHD_Response *files_find(const char *folder, const char *path, const char **type);
