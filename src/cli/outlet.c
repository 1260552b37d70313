#include "cli/outlet.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, NEW_DIRECTORY_MODE = 0777 };

static bool cannot(Outlet *outlet, const char *verb, const char *path) {
  outlet->status = fail("cannot %s %s: %s", verb, path, g_strerror(errno));
  return false;
}

static bool make_directory(Outlet *outlet, const char *path) {
  return !path || g_mkdir_with_parents(path, NEW_DIRECTORY_MODE) == 0 ||
         cannot(outlet, "create the directory", path);
}

/* A device or a link is written through, not replaced. */
static bool open_page(Outlet *outlet, const char *path) {
  struct stat existing;
  if (lstat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
    outlet->page = fopen(path, "w");
  } else {
    outlet->page_draft = g_strconcat(path, ".XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(outlet->page_draft, O_WRONLY, NEW_FILE_MODE);
    outlet->page = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  }
  if (!outlet->page) return cannot(outlet, "write", path);
  fputs(mq_document_start(MQ_HTML), outlet->page);
  return true;
}

bool outlet_open(Outlet *outlet, const Settings *settings) {
  *outlet = (Outlet){.settings = settings};
  if (!make_directory(outlet, settings->certificates) || !make_directory(outlet, settings->smt) ||
      (settings->html && !open_page(outlet, settings->html))) {
    g_free(outlet->page_draft);
    return false;
  }
  fputs(mq_document_start(settings->format), stdout);
  return true;
}

static void save_file(Outlet *outlet, Message message) {
  const size_t skipped = strlen(message.bytes) + 1;
  GError *error = NULL;
  if (g_file_set_contents_full(message.bytes, message.bytes + skipped,
                               (gssize)(message.length - skipped),
                               G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
                               NEW_FILE_MODE, &error))
    return;
  outlet->status = fail("%s", error->message);
  g_error_free(error);
}

/* Whether to show the answer that this witness starts. */
static bool admit(Outlet *outlet, Message witness) {
  char *text = g_strndup(witness.bytes, witness.length);
  const bool wanted = outlet->selection == SHOW_NEW
                          ? !outlet->showed_one && !g_hash_table_contains(outlet->shown, text)
                          : outlet->selection == SHOW_ALL || !g_hash_table_size(outlet->shown) ||
                                g_strcmp0(text, outlet->latest) == 0;
  if (wanted) {
    g_hash_table_add(outlet->shown, g_strdup(text));
    g_free(outlet->latest);
    outlet->latest = g_steal_pointer(&text);
    outlet->showed_one = true;
  }
  g_free(text);
  return wanted;
}

void outlet_deliver(Outlet *outlet, const GString *stream) {
  Message message;
  bool visible = true;
  for (size_t offset = 0; message_next(stream, &offset, &message);) {
    if (message.kind == MESSAGE_WITNESS)
      visible = outlet->admit ? outlet->admit(outlet->context, message) : admit(outlet, message);
    if (message.kind == MESSAGE_OUTPUT && visible) fwrite(message.bytes, 1, message.length, stdout);
    if (message.kind == MESSAGE_HTML && visible)
      fwrite(message.bytes, 1, message.length, outlet->page);
    if (message.kind == MESSAGE_FILE) save_file(outlet, message);
    if (message.kind == MESSAGE_STATUS)
      outlet->status = status_worse(outlet->status, (Status)message.bytes[0]);
    if (message.kind == MESSAGE_ERROR) {
      fflush(stdout);
      fwrite(message.bytes, 1, message.length, stderr);
    }
  }
}

void outlet_flush(Outlet *outlet) {
  if (outlet->broken || (fflush(stdout) == 0 && !ferror(stdout))) return;
  outlet->broken = true;
  if (errno != EPIPE) cannot(outlet, "write", "standard output");
}

static void close_page(Outlet *outlet) {
  const char *path = outlet->settings->html;
  fputs(mq_document_end(MQ_HTML), outlet->page);
  const bool failed = ferror(outlet->page);
  if (fclose(outlet->page) != 0 || failed ||
      (outlet->page_draft && rename(outlet->page_draft, path) != 0)) {
    cannot(outlet, "write", path);
    if (outlet->page_draft) unlink(outlet->page_draft);
  }
  g_free(outlet->page_draft);
}

Status outlet_close(Outlet *outlet) {
  fputs(mq_document_end(outlet->settings->format), stdout);
  outlet_flush(outlet);
  if (outlet->page) close_page(outlet);
  return outlet->status;
}
