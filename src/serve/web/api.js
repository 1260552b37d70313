// Talks to the server. events.h lists what /api/run sends back.
import { decode } from "./browser.js";

const LOST = "The connection to the server was lost. Your text is still here, so you can run it again.";
const active = new Set();
let tellBusy = () => {};

// Its message is a sentence for the user.
export class Failure extends Error {}

export const onBusy = (listener) => { tellBusy = listener; };
export const stopAll = () => active.forEach((controller) => controller.abort());

async function request(address, options) {
  const response = await fetch(address, options).catch(() => { throw new Failure(LOST); });
  if (response.ok) return response;
  const isOurs = response.headers.get("Content-Type")?.startsWith("text/plain");
  throw new Failure(isOurs ? await response.text() : `The server could not be reached (status ${response.status}).`);
}

export const fetchText = async (address) => decode(await (await request(address)).arrayBuffer());

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let unfinished = ""; ; ) {
    const { done, value } = await reader.read().catch(() => ({ done: true }));
    if (done) return;
    const lines = value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    yield* lines;
  }
}

// Calls `listener[event.event]`, if there is one, for each event. False if the user stopped it.
// Dropping the connection is what stops the server's work.
export async function ask(text, parameters, listener) {
  const controller = new AbortController();
  const { signal } = controller;
  tellBusy(active.add(controller).size > 0);
  let isWhole = false;
  try {
    for await (const line of linesOf(await request(`api/run?${new URLSearchParams(parameters)}`, { method: "POST", body: text, signal }))) {
      if (signal.aborted) break;
      const event = JSON.parse(line);
      if (event.error) throw new Failure(`${event.error[0].toUpperCase()}${event.error.slice(1)}.`);
      listener[event.event]?.(event);
      isWhole = event.event === "end";
    }
    if (isWhole) return true;
    throw new Failure(LOST);
  } catch (error) {
    if (signal.aborted) return false;
    throw error;
  } finally {
    controller.abort();
    active.delete(controller);
    tellBusy(active.size > 0);
  }
}
