/* Finds an embedded file or one of DIR's, and lists them for the menu. */
#include "serve/files.h"

#include "serve/reply.h"
#include <fcntl.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char examples_prefix[] = "/examples/", files_prefix[] = "/files/";

static const char *type_of(const char *path) {
  static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                         {".css", "text/css; charset=utf-8"},
                                         {".js", "text/javascript; charset=utf-8"},
                                         {".svg", "image/svg+xml"}};
  for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
    if (g_str_has_suffix(path, types[i][0])) return types[i][1];
  return PLAIN_TEXT;
}

static bool is_inside(const char *folder, const char *path) {
  return g_str_has_prefix(path, folder) && (path[strlen(folder)] == '/' || !strcmp(folder, "/"));
}

/* Opens an ordinary `.mq` file at the top of the folder, unless a link leads out of the folder.
 * Returns a descriptor, or -1. O_NONBLOCK keeps a pipe of that name from stalling the server. */
static int open_listed(const char *folder, const char *name, struct stat *status) {
  if (!folder || *name == '.' || strchr(name, '/') || !g_str_has_suffix(name, ".mq")) return -1;
  char *path = g_build_filename(folder, name, NULL);
  char *real = realpath(path, NULL), *real_folder = realpath(folder, NULL);
  const int file = real && real_folder && is_inside(real_folder, real)
                       ? open(real, O_RDONLY | O_NOFOLLOW | O_NONBLOCK)
                       : -1;
  free(real_folder);
  free(real);
  g_free(path);
  if (file < 0 ||
      (fstat(file, status) == 0 && S_ISREG(status->st_mode) && fcntl(file, F_SETFL, 0) == 0))
    return file;
  close(file);
  return -1;
}

/* A name that is not UTF-8 makes no JSON string, and is left out. */
static json_t *list_folder(const char *folder) {
  json_t *names = json_array();
  GDir *entries = folder ? g_dir_open(folder, 0, NULL) : NULL;
  for (const char *name; entries && (name = g_dir_read_name(entries));) {
    const int file = open_listed(folder, name, &(struct stat){0});
    if (file >= 0 && close(file) == 0) json_array_append_new(names, json_string(name));
  }
  if (entries) g_dir_close(entries);
  return names;
}

static struct MHD_Response *menu(const char *folder) {
  json_t *examples = json_array();
  for (const Asset *asset = assets; asset->path; asset++)
    if (g_str_has_prefix(asset->path, examples_prefix))
      json_array_append_new(examples, json_string(asset->path + strlen(examples_prefix)));
  json_t *lists = json_pack("{so so}", "examples", examples, "files", list_folder(folder));
  char *text = json_dumps(lists, 0);
  json_decref(lists);
  return text ? MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE) : NULL;
}

struct MHD_Response *files_find(const char *folder, const char *path, const char **type) {
  if (!strcmp(path, "/")) path = "/index.html";
  *type = type_of(path);
  for (const Asset *asset = assets; asset->path; asset++)
    if (!strcmp(path, asset->path))
      return MHD_create_response_from_buffer(asset->size, (void *)asset->bytes,
                                             MHD_RESPMEM_PERSISTENT);
  if (!strcmp(path, "/api/menu")) {
    *type = "application/json";
    return menu(folder);
  }
  struct stat status;
  const int file = g_str_has_prefix(path, files_prefix)
                       ? open_listed(folder, path + strlen(files_prefix), &status)
                       : -1;
  return file < 0 ? NULL : MHD_create_response_from_fd((size_t)status.st_size, file);
}
