/* Collects the page in an unlinked file, and puts a copy in place at the end. */
#include "cli/page.h"

#include "cli/files.h"
#include "matryoshka.h"
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, PERMISSIONS = 0777 };

void page_write(Page *page, const char *bytes, size_t length) {
  if (!page->error && !write_all(page->descriptor, bytes, length)) page->error = errno;
}

bool page_open(Page *page, const char *path) {
  struct stat existing;
  const bool exists = lstat(path, &existing) == 0;
  if (!exists && errno != ENOENT) return false;
  *page = (Page){.path = path, .descriptor = -1, .is_direct = exists && !S_ISREG(existing.st_mode)};
  Draft draft;
  if (page->is_direct) {
    page->descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC, NEW_FILE_MODE);
  } else if (draft_open(&draft, path)) {
    page->descriptor = draft.descriptor;
    draft.descriptor = -1;
    draft_discard(&draft);
  }
  if (page->descriptor < 0) return false;
  page_write(page, mq_document_start(MQ_HTML), strlen(mq_document_start(MQ_HTML)));
  return true;
}

static bool copy(int from, int to) {
  char block[1 << 16];
  ssize_t count = 0;
  for (off_t offset = 0; (count = pread(from, block, sizeof block, offset)) > 0; offset += count)
    if (!write_all(to, block, (size_t)count)) return false;
  return count == 0;
}

/* Only root can give a file away, and others only to a group of theirs; neither is essential. */
static bool take_attributes(int descriptor, const struct stat *earlier) {
  (void)(fchown(descriptor, earlier->st_uid, earlier->st_gid) == 0 ||
         fchown(descriptor, (uid_t)-1, earlier->st_gid) == 0);
  return fchmod(descriptor, earlier->st_mode & PERMISSIONS) == 0;
}

static bool put_in_place(const Page *page) {
  Draft draft;
  struct stat earlier;
  const bool replaces = stat(page->path, &earlier) == 0;
  const bool placed = draft_open(&draft, page->path) &&
                      (!replaces || take_attributes(draft.descriptor, &earlier)) &&
                      copy(page->descriptor, draft.descriptor) &&
                      (!replaces || fsync(draft.descriptor) == 0) && draft_close(&draft) &&
                      rename(draft.path, page->path) == 0;
  draft_discard(&draft);
  return placed;
}

bool page_close(Page *page) {
  page_write(page, mq_document_end(MQ_HTML), strlen(mq_document_end(MQ_HTML)));
  if (!page->error && !page->is_direct && !put_in_place(page)) page->error = errno;
  if (close(page->descriptor) != 0 && !page->error) page->error = errno;
  errno = page->error;
  return !page->error;
}
