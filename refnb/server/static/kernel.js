// Keeps a page connected to a kernel: it waits its turn, connects again after a cut, and replaces a lost kernel.
// Voilà's own client cannot do that, since it is bound to one kernel from the moment that it loads.

const BASE_URL = document.body.dataset.baseUrl;
const PROTOCOL = "v1.kernel.websocket.jupyter.org";
const PING_MS = 2000;
// It doubles whenever it runs out, so that a large message on a slow line does get through.
const PATIENCE_MS = 10_000;
const LONGEST_PAUSE_MS = 4000;

const KEPT = "Your entries are kept.";
const CUT = `The connection to the server is lost. Trying again. ${KEPT}`;
const GONE = `The dashboard has stopped, and is being started again. ${KEPT}`;
const FAILED = `The server could not start the dashboard, and has logged why. Trying again. ${KEPT}`;
const FULL = `The server is full. This page will answer as soon as another dashboard is closed. ${KEPT}`;

function waitingText(ahead) {
  const others = ahead === 1 ? "1 visitor is" : `${ahead} visitors are`;
  return `${ahead ? `Waiting for the server: ${others} ahead of you.` : "Starting the dashboard."} You can type meanwhile.`;
}

export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

function randomHex() {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (n) => n.toString(16).padStart(2, "0")).join("");
}

// Jupyter's format: the number of offsets, the offsets, the channel's name, four parts in JSON, and any buffers.
function encode(channel, type, content, session, buffers) {
  const header = { msg_id: randomHex(), msg_type: type, session, username: "", version: "5.3" };
  const texts = [channel, ...[header, {}, {}, content].map((part) => JSON.stringify(part))];
  const parts = [...texts.map((text) => new TextEncoder().encode(text)), ...buffers.map((b) => new Uint8Array(b))];
  const offsets = [8 * (parts.length + 2)];
  for (const part of parts) offsets.push(offsets.at(-1) + part.length);
  const bytes = new Uint8Array(offsets.at(-1));
  [offsets.length, ...offsets].forEach((n, i) => new DataView(bytes.buffer).setBigUint64(8 * i, BigInt(n), true));
  parts.forEach((part, i) => bytes.set(part, offsets[i]));
  return bytes;
}

function decode(data) {
  const number = (i) => Number(new DataView(data).getBigUint64(8 * i, true));
  const parts = Array.from({ length: number(0) - 1 }, (_, i) => data.slice(number(i + 1), number(i + 2)));
  const [header, content] = [parts[1], parts[4]].map((part) => JSON.parse(new TextDecoder().decode(part)));
  return { type: header.msg_type, content, buffers: parts.slice(5) };
}

// `page` is told what happens: see LiveCells.
export class Kernel {
  constructor(notebook, page) {
    this.notebook = notebook;
    this.page = page;
    this.ticket = randomHex();
    this.patience = PATIENCE_MS;
    this.muteSockets = 0;
    addEventListener("pagehide", () => {
      this.isClosing = true;
      this.leave();
    });
  }

  async keepConnected() {
    let pause = 0;
    while (!this.isClosing) {
      const opened = await this.askForKernel();
      if (opened && opened.kernel_id !== this.id) {
        this.id = opened.kernel_id;
        this.commIds = Object.keys(opened.dashboards);
        this.page.adopt(opened);
      }
      if (opened) {
        const { isGone, wasLive } = await this.connect();
        this.page.setOpen(false);
        this.page.showStatus(isGone ? GONE : CUT);
        if (isGone) this.leave();
        if (wasLive) pause = 0;
      }
      // At random, so that a class does not come back all at once.
      await sleep(pause * (0.5 + Math.random() / 2));
      pause = Math.min(2 * pause || 250, LONGEST_PAUSE_MS);
    }
  }

  async askForKernel() {
    if (!this.id && !this.hasAsked) this.page.showStatus(waitingText(0));
    this.hasAsked = true;
    try {
      for (;;) {
        const url = `${BASE_URL}visit/${this.ticket}/${this.notebook}`;
        const response = await fetch(url, { method: "PUT", signal: AbortSignal.timeout(this.patience) });
        // A proxy's own error page is not JSON, and so counts as a cut.
        const answer = await response.json();
        if (response.status === 200) return answer;
        if (this.isClosing) return null;
        this.page.showStatus(answer.is_full ? FULL : answer.has_failed ? FAILED : waitingText(answer.ahead));
        if (answer.has_failed) await sleep(PATIENCE_MS);
        if (response.status !== 202) return null;
      }
    } catch (error) {
      if (error.name === "TimeoutError") this.bePatient();
      this.page.showStatus(CUT);
      return null;
    }
  }

  bePatient() {
    this.patience = Math.min(2 * this.patience, 16 * PATIENCE_MS);
  }

  // Resolves when the connection is over.
  connect() {
    this.session = randomHex();
    const url = new URL(`${BASE_URL}api/kernels/${this.id}/channels?session_id=${this.session}`, location);
    const socket = (this.socket = new WebSocket(url.href.replace(/^http/, "ws"), PROTOCOL));
    socket.binaryType = "arraybuffer";
    let wasLive = false;
    let silentSince = Date.now();
    // The kernel answers on this channel even while it calculates.
    const ping = () => this.send("control", "kernel_info_request", {});

    return new Promise((resolve) => {
      const end = (isGone) => {
        clearInterval(watch);
        socket.onopen = socket.onmessage = socket.onclose = null;
        socket.close();
        resolve({ isGone, wasLive });
      };
      // A line that has gone dead, as Wi-Fi does, may take minutes to close by itself.
      const watch = setInterval(() => {
        if (silentSince && Date.now() - silentSince > this.patience) {
          this.bePatient();
          const isMute = !wasLive && socket.readyState === WebSocket.OPEN;
          end(isMute && ++this.muteSockets >= 2);
        } else if (!silentSince && this.page.isBusy) {
          silentSince = Date.now();
          ping();
        } else if (!silentSince) {
          this.patience = PATIENCE_MS;
        }
      }, PING_MS);
      socket.onclose = () => end(false);
      socket.onopen = () => {
        ping();
        this.send("shell", "comm_info_request", { target_name: "jupyter.widget" });
      };
      socket.onmessage = ({ data }) => {
        const { type, content, buffers } = decode(data);
        silentSince = this.muteSockets = 0;
        // A kernel that has been started again has no dashboard in it.
        const isEmpty = type === "comm_info_reply" && this.commIds.some((id) => !(id in content.comms));
        if (isEmpty || ["restarting", "dead"].includes(content.execution_state)) return end(true);
        if (!wasLive) {
          wasLive = true;
          this.page.showStatus("");
          this.page.setOpen(true);
        }
        if (type === "comm_msg") this.page.receive(content.comm_id, content.data, buffers);
      };
    });
  }

  send(channel, type, content, buffers = []) {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(encode(channel, type, content, this.session, buffers));
  }

  leave() {
    navigator.sendBeacon(`${BASE_URL}leave/${this.ticket}`);
    this.ticket = randomHex();
    this.muteSockets = 0;
  }
}
