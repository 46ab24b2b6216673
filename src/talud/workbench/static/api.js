// The address of this module holds the token, and so does each that is made from it.

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export async function ask(action, body = {}) {
  let response;
  try {
    response = await fetch(new URL(`../${action}`, import.meta.url), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    });
  } catch {
    throw new Refusal("talud serve has stopped. Copy the text if it has edits, and start it again.");
  }
  if (response.ok) return response.json();
  const isJson = response.headers.get("Content-Type") === "application/json";
  throw new Refusal(isJson ? (await response.json()).message : await response.text(), response.status);
}

/** A function that runs `work` one at a time. Of the calls meanwhile, only the last counts. */
export function newestOnly(work) {
  let waiting = null;
  let isBusy = false;
  return async (...values) => {
    waiting = values;
    if (isBusy) return;
    isBusy = true;
    try {
      while (waiting) {
        const next = waiting;
        waiting = null;
        await work(...next);
      }
    } finally {
      isBusy = false;
    }
  };
}
