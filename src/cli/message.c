#include "cli/message.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  size_t kind, length;
} Header;

void message_append(GString *stream, Message message) {
  const Header header = {message.kind, message.length};
  g_string_append_len(stream, (const char *)&header, sizeof header);
  if (message.length) g_string_append_len(stream, message.bytes, (gssize)message.length);
}

bool message_next(const GString *stream, size_t *offset, Message *message) {
  Header header;
  if (stream->len - *offset < sizeof header) return false;
  memcpy(&header, stream->str + *offset, sizeof header);
  if (stream->len - *offset - sizeof header < header.length) return false;
  *message =
      (Message){(MessageKind)header.kind, stream->str + *offset + sizeof header, header.length};
  *offset += sizeof header + header.length;
  return true;
}

bool write_all(int descriptor, const void *bytes, size_t length) {
  for (size_t written = 0; written < length;) {
    const ssize_t count = write(descriptor, (const char *)bytes + written, length - written);
    if (count < 0 && errno != EINTR) return false;
    written += count > 0 ? (size_t)count : 0;
  }
  return true;
}
