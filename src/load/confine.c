/* Walks a path one name at a time from the directory's descriptor, and follows links itself. So no
 * refusal depends on what is outside, and a link that is swapped in meanwhile is not followed. */
#include "load/confine.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, LONGEST_PATH = 4096 };

static const char outside[] = "it is outside the directory that may be read";
static const char irregular[] = "it is not a regular file";

typedef struct {
  int descriptor;
  const char *path;
} Folder;

typedef struct {
  Arena *arena;
  LIST(Folder) folders; /* from the directory down */
  const char *rest;     /* of the path */
  size_t links;
} Walk;

static void close_descriptor(void *descriptor) { close(*(int *)descriptor); }

static int open_in(Arena *arena, Folder folder, const char *name, int flags) {
  int *descriptor = NEW(arena, int);
  *descriptor = openat(folder.descriptor, name,
                       flags | O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (*descriptor >= 0) arena_defer(arena, close_descriptor, descriptor);
  return *descriptor;
}

/* Each of these returns NULL, or a refusal. */

static const char *follow_link(Walk *walk, Folder folder, const char *name) {
  char target[LONGEST_PATH];
  const ssize_t length = readlinkat(folder.descriptor, name, target, sizeof target);
  if (length < 0) return g_strerror(errno);
  if (++walk->links > MOST_LINKS || length == sizeof target) return g_strerror(ELOOP);
  if (length == 0 || target[0] == '/') return outside;
  walk->rest = arena_printf(walk->arena, "%.*s%s", (int)length, target, walk->rest);
  return NULL;
}

static const char *step(Walk *walk, const char *name, Confined *file) {
  const Folder folder = walk->folders.items[walk->folders.count - 1];
  struct stat status;
  if (!*name || strcmp(name, ".") == 0) return NULL;
  if (strcmp(name, "..") == 0) return --walk->folders.count ? NULL : outside;
  if (fstatat(folder.descriptor, name, &status, AT_SYMLINK_NOFOLLOW) != 0) return g_strerror(errno);
  if (S_ISLNK(status.st_mode)) return follow_link(walk, folder, name);
  const bool is_last = !*walk->rest;
  if (is_last && !S_ISREG(status.st_mode)) return irregular;
  const int descriptor = open_in(walk->arena, folder, name, is_last ? 0 : O_DIRECTORY);
  if (descriptor < 0 || fstat(descriptor, &status) != 0) return g_strerror(errno);
  const char *path = arena_printf(walk->arena, "%s/%s", folder.path, name);
  if (!is_last) PUSH(walk->arena, walk->folders, {descriptor, path});
  if (is_last && S_ISREG(status.st_mode)) *file = (Confined){descriptor, path, NULL};
  return NULL;
}

Confined confined_open(Arena *arena, int directory, const char *path) {
  if (directory < 0) return (Confined){.refusal = "only the built-in files may be read here"};
  if (*path == '/') return (Confined){.refusal = outside};
  if (strlen(path) >= LONGEST_PATH) return (Confined){.refusal = g_strerror(ENAMETOOLONG)};
  Walk walk = {arena, .rest = path};
  Confined file = {0};
  PUSH(arena, walk.folders, {directory, ""});
  while (*walk.rest) {
    budget_tick(arena->budget);
    walk.rest += strspn(walk.rest, "/");
    const char *name = arena_text(arena, walk.rest, strcspn(walk.rest, "/"));
    walk.rest += strlen(name);
    const char *refusal = step(&walk, name, &file);
    if (refusal) return (Confined){.refusal = refusal};
  }
  return file.identity ? file : (Confined){.refusal = irregular};
}
