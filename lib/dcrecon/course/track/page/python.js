// CPython in a worker, fetched on first use. Everything arrives as a script, which file:// allows.
const FOLDER = new URL(".", document.currentScript.src);
const LIMIT_S = 6;
const loading = new Map();
let [started, queue, interrupt] = [null, Promise.resolve(), null];

/** Run a script of this folder once. Each leaves what it brings in `dcreconAssets`. */
export function asset(name) {
  if (!loading.has(name)) {
    const script = Object.assign(document.createElement("script"), {
      src: new URL(`${name}.js`, FOLDER),
    });
    const arrival = new Promise((resolve, reject) => {
      script.onload = () => resolve(window.dcreconAssets[name]);
      script.onerror = () => {
        loading.delete(name);
        reject(new Error("Python could not be loaded. Check your connection, and try again."));
      };
    });
    loading.set(name, arrival);
    document.head.append(script);
  }
  return loading.get(name);
}

/** The worker's whole program. It is passed as text, so it can use nothing outside itself. */
function work() {
  const unpack = async (text) => {
    const packed = await fetch(`data:application/gzip;base64,${text}`);
    return new Response(packed.body.pipeThrough(new DecompressionStream("gzip"))).blob();
  };
  self.onmessage = async ({ data: { python, track } }) => {
    try {
      const files = {};
      for (const [name, text] of Object.entries(python)) files[name] = await unpack(text);
      const module = async (name) =>
        import(`data:text/javascript,${encodeURIComponent(await files[name].text())}`);
      self.fetch = async (url) =>
        new Response(files[String(url).split("/").pop()], {
          headers: { "Content-Type": "application/wasm" },
        });
      const pyodide = await (
        await module("pyodide.mjs")
      ).loadPyodide({
        indexURL: "file:///python/",
        lockFileContents: await files["pyodide-lock.json"].text(),
        createPyodideModule: (await module("pyodide.asm.mjs")).default,
      });
      pyodide.FS.mkdirTree("dcrecon/course/track");
      for (const [name, text] of Object.entries(track))
        pyodide.FS.writeFile(`dcrecon/course/track/${name}`, text);
      const { answer } = pyodide.pyimport("dcrecon.course.track.service");
      const echo = (printed) => self.postMessage({ printed });
      self.onmessage = ({ data }) => self.postMessage({ text: answer(data, echo) });
      self.postMessage({});
    } catch (error) {
      self.postMessage({ failure: `Python could not start in this browser: ${error}` });
    }
  };
}

function exchange(worker, message) {
  return new Promise((resolve, reject) => {
    let printed = "";
    interrupt = (why) => reject(Object.assign(new Error(why), { printed }));
    worker.onmessage = ({ data }) => {
      if ("printed" in data) printed = data.printed;
      else if (data.failure) interrupt(data.failure);
      else resolve(data.text);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      interrupt("Python crashed, perhaps for lack of memory. Your code is kept.");
    };
    worker.postMessage(message);
  });
}

async function askNow(question, say) {
  let timer;
  try {
    if (!started) {
      if (!loading.has("python")) say("Fetching Python (9 MB, once)…");
      const [python, track] = await Promise.all([asset("python"), asset("track")]);
      say("Starting Python. This takes some seconds; later runs are quick…");
      const program = `data:text/javascript,${encodeURIComponent(`(${work})()`)}`;
      started = new Worker(program, { type: "module" });
      await exchange(started, { python, track });
    }
    say("Running…");
    const endless = `Stopped after ${LIMIT_S} seconds. Is there a loop that never ends? Your code is kept.`;
    timer = setTimeout(() => interrupt(endless), 1000 * LIMIT_S);
    return JSON.parse(await exchange(started, JSON.stringify(question)));
  } catch (error) {
    started?.terminate(); // the only way to stop a loop
    started = null;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Ask `service.py` something. say(text) hears how it is going. Rejects with words for the reader,
 * and with what the code had `printed` if it was stopped.
 */
export function ask(question, say) {
  const reply = queue.then(() => askNow(question, say));
  queue = reply.catch(() => {});
  return reply;
}
