// A link holds its text after `#text=`, as UTF-8 in base64url. Browsers never send that part to a server.
const PREFIX = "#text=";

export function linkTo(text) {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
  return location.href.split("#")[0] + PREFIX + btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

// The text in the address, or null. Throws if the link is damaged. Takes it out, or else a reload would go back to it.
export function takeLinkedText() {
  if (!location.hash.startsWith(PREFIX)) return null;
  const encoded = location.hash.slice(PREFIX.length);
  history.replaceState(null, "", location.pathname + location.search);
  const bytes = atob(decodeURIComponent(encoded).replaceAll("-", "+").replaceAll("_", "/"));
  return new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}
