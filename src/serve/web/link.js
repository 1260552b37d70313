// A link holds its text after `#text=`, as UTF-8 in base64url. Browsers never send that part to a server.
const PREFIX = "#text=";

export function showLink(text) {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
  history.replaceState(null, "", PREFIX + btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""));
}

// A link that stayed in the address would bring its text back at a reload.
export function hideLink() {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

// The text in the address, or null. Throws if the link is damaged.
export function takeLinkedText() {
  if (!location.hash.startsWith(PREFIX)) return null;
  const encoded = location.hash.slice(PREFIX.length);
  hideLink();
  const bytes = atob(decodeURIComponent(encoded).replaceAll("-", "+").replaceAll("_", "/"));
  return new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}
