// Calls whose outcome has to be the same on the real disk and on the embedded files. This file
// imports only Node's own modules, so that any version of Node can run it.
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

export const caseTree = { "a.txt": "0123456789".repeat(10), "d/e/f.txt": "one\ntwo", empty: "" };

/** What `action` gives or, if it fails, the error's code and whether it was thrown at once. */
async function outcome(action) {
  let when = "thrown";
  try {
    const result = action();
    when = "rejected";
    return { value: await result };
  } catch (error) {
    return `${when} ${error.code ?? error}`;
  }
}

const each = async (values, action) => {
  const outcomes = [];
  for (const value of values) outcomes.push(await outcome(() => action(value)));
  return outcomes;
};
const textOf = async (stream) => (await stream.toArray()).join("");
const closing = (stream) => new Promise((resolve) => stream.on("close", resolve));
const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
const pathsOf = (entries, root) =>
  entries.map((it) => [it.parentPath.slice(root.length), `${it.name}`, it.isFile()]).sort();

function record(stream) {
  const events = [];
  for (const name of ["open", "ready", "end", "error", "close"]) {
    stream.on(name, (it) => events.push(it?.code ?? name));
  }
  return events;
}

/** Each case gets an `fs`, the path of `a.txt`, and the folder that holds `caseTree`. */
export const cases = {
  async "a chunk holds no more memory than it needs"(fs, file) {
    const chunks = await fs.createReadStream(file).toArray();
    return chunks.map((it) => [it.length, it.buffer.byteLength <= 8192]);
  },
  "a stream with an aborted signal": (fs, file) =>
    textOf(fs.createReadStream(file, { signal: AbortSignal.abort() })),
  "a stream that is aborted on the way"(fs, file) {
    const controller = new AbortController();
    const stream = fs.createReadStream(file, { signal: controller.signal, highWaterMark: 1 });
    return once(
      stream.once("data", () => controller.abort()),
      "end",
    );
  },
  "a stream's options": (fs, file) =>
    each(
      [
        ...["4", null, -1, 1.5, Number.NaN, 2 ** 53, 4n].flatMap((it) => [
          { start: it },
          { start: 0, end: it },
        ]),
        ...[
          { start: Infinity },
          { start: 5, end: 4 },
          { start: 500 },
          { start: 98, end: Infinity },
        ],
        ...[{ end: 0 }, { fd: "3" }, { fd: {} }, { fd: -1 }, { fd: 1.5 }, { signal: 1 }],
        ...[{ highWaterMark: -1 }, { encoding: "bad" }, "hex", 5, true, null],
      ],
      (options) => textOf(fs.createReadStream(file, options)),
    ),
  async "a stream's properties"(fs, file) {
    const stream = fs.createReadStream(Buffer.from(file), { start: 1, end: 5 });
    const look = () => [
      ...["pending", "bytesRead", "start", "end", "flags", "autoClose"].map((it) => stream[it]),
      Buffer.isBuffer(stream.path),
      stream.fd === null,
    ];
    const before = look();
    await closing(stream.resume());
    return [before, look(), fs.createReadStream(pathToFileURL(file)).destroy().path === file];
  },
  "a stream's events": (fs, file, root) =>
    each(
      [[file], [file, { autoClose: false }], [file, { emitClose: false }], [`${root}/no`]],
      async (args) => {
        const stream = fs.createReadStream(...args);
        const events = record(stream.resume());
        await once(stream, "end").catch(() => {});
        if (!args[1] && !stream.closed) await closing(stream);
        await pause();
        return events;
      },
    ),
  async "a stream that fails without autoClose stays open"(fs, _, root) {
    const stream = fs.createReadStream(`${root}/d`, { autoClose: false }).resume();
    const [error] = await once(stream, "error");
    return [error.code, stream.destroyed, fs.fstatSync(stream.fd).isDirectory()];
  },
  "closing a stream": (fs, file) =>
    each([0, 1], async (isEnded) => {
      const stream = fs.createReadStream(file);
      if (isEnded) await closing(stream.resume());
      await promisify(stream.close).call(stream);
    }),
  "a stream on a descriptor": (fs, file) =>
    each([true, false], async (autoClose) => {
      const fd = fs.openSync(file);
      fs.readSync(fd, Buffer.alloc(95));
      const stream = fs.createReadStream(null, { fd, autoClose, encoding: "utf8" });
      let text = "";
      stream.on("data", (chunk) => {
        text += chunk;
      });
      await once(stream, autoClose ? "close" : "end");
      return [text, stream.path, await outcome(() => fs.closeSync(fd))];
    }),
  async "a stream on a closed descriptor"(fs, file) {
    const fd = fs.openSync(file);
    fs.closeSync(fd);
    return textOf(fs.createReadStream(null, { fd }));
  },
  async "ReadStream, called and extended in each way"(fs, file) {
    class Modern extends fs.ReadStream {}
    function Legacy(...args) {
      fs.ReadStream.apply(this, args);
    }
    Legacy.prototype = Object.create(fs.ReadStream.prototype);
    const streams = [
      fs.createReadStream(file),
      fs.ReadStream(file),
      new Modern(file),
      new Legacy(file),
    ];
    return each(streams, async (it) => [it instanceof fs.ReadStream, await textOf(it)]);
  },

  async "a stream closes the handle that it was given"(fs, file) {
    const handle = await fs.promises.open(file);
    const stream = fs.createReadStream(null, { fd: handle });
    await Promise.all([once(handle, "close"), closing(stream.resume())]);
    return [handle.fd, await handle.close()];
  },
  "closing a handle closes its streams": (fs, file) =>
    each(
      [(fd) => fs.createReadStream(null, { fd }), (handle) => handle.createReadStream()],
      async (create) => {
        const handle = await fs.promises.open(file);
        const stream = create(handle);
        const events = record(stream);
        await Promise.all([closing(stream), handle.close()]);
        return events;
      },
    ),
  async "a handle emits close once"(fs, file) {
    const handle = await fs.promises.open(file);
    const events = record(handle);
    await handle.close();
    await handle.close();
    return [events, handle.fd];
  },
  async "a handle's stream takes an encoding"(fs, file) {
    return textOf((await fs.promises.open(file)).createReadStream({ encoding: "hex", end: 1 }));
  },
  async "a closed handle"(fs, file) {
    const handle = await fs.promises.open(file);
    await handle.close();
    const methods = "read readFile stat sync datasync createReadStream readLines readableWebStream";
    return each(methods.split(" "), (name) => handle[name]());
  },
  async "a handle's readFile goes on from its position"(fs, file) {
    const handle = await fs.promises.open(file);
    await handle.read(Buffer.alloc(97));
    const texts = [await fs.promises.readFile(handle, "utf8"), await handle.readFile("utf8")];
    const aborted = await outcome(() => handle.readFile({ signal: AbortSignal.abort() }));
    return [texts, aborted, await handle.close()];
  },
  async "a web stream fills its reader's buffer"(fs, file) {
    const handle = await fs.promises.open(file);
    const reader = handle.readableWebStream({ type: "bytes" }).getReader({ mode: "byob" });
    const reads = await each([60, 60, 60], async (size) => {
      const { done, value } = await reader.read(new Uint8Array(size));
      return [done, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString()];
    });
    return [reads, await outcome(() => handle.readableWebStream()), await handle.close()];
  },
  async "closing a handle ends its web stream"(fs, file) {
    const handle = await fs.promises.open(file);
    const reader = handle.readableWebStream().getReader();
    await handle.close();
    return (await reader.read()).done;
  },
  "a web stream leaves its handle open": (fs, file) =>
    each([(it) => new Response(it).text(), (it) => it.cancel()], async (use) => {
      const handle = await fs.promises.open(file);
      const result = await use(handle.readableWebStream({ type: "bytes" }));
      return [result, (await handle.stat()).size, await handle.close()];
    }),

  "read's arguments": (fs, file) =>
    each(
      [
        ...[[], [null], [{}], ["0", 1, 0], [0, 1, "0"], [0, 1, 3n], [0, 1, -1], [0, 1, -2]],
        ...[
          [0, 1, 1.5],
          [0, 1, 2 ** 53],
          [-1, 1, 0],
          [0, -1, 0],
          [0, 9, 0],
          [1.5, 1, 0],
        ],
        ...[[{ length: 2, position: 98 }], [{ position: "1" }], [0, 1, true], [0, 0, 0]],
      ],
      (args) => {
        const [fd, buffer] = [fs.openSync(file), Buffer.alloc(4)];
        try {
          return [fs.readSync(fd, buffer, ...args), buffer.toString()];
        } finally {
          fs.closeSync(fd);
        }
      },
    ),
  async "what read and readv fill"(fs, file) {
    const fd = fs.openSync(file);
    const buffers = [Buffer.alloc(2), new Uint16Array(1)];
    return [
      await each([undefined, null, "text", {}, []], (it) => fs.readSync(fd, it, 0, 1, 0)),
      await each([undefined, "text", ["text"], [null], [{}]], (it) => fs.readvSync(fd, it)),
      await outcome(async () => (await promisify(fs.readv)(fd, buffers, 97)).bytesRead),
      await outcome(async () => (await promisify(fs.read)(fd, {})).bytesRead),
      await outcome(() => [fs.readvSync(fs.openSync(file), buffers, -1), `${buffers}`]),
      fs.closeSync(fd),
    ];
  },
  "bad descriptors": (fs) => each([-1, 1.5, 2 ** 31, "1", null, 2 ** 20], (fd) => fs.fstatSync(fd)),
  async "syncing a descriptor that only reads"(fs, file) {
    const fd = fs.openSync(file);
    return [fs.fsyncSync(fd), await promisify(fs.fdatasync)(fd), fs.closeSync(fd)];
  },
  "what a callback is given": (fs, file) =>
    each(
      [
        (done) => fs.access(file, done),
        (done) => fs.close(fs.openSync(file), done),
        (done) => fs.exists(file, done),
        (done) => fs.exists(5, done),
      ],
      (call) => new Promise((resolve) => call((...args) => resolve(args))),
    ),
  "a missing callback": (fs, file) =>
    each(["readFile", "exists", "open", "readdir"], (name) => fs[name](file)),
  "bad options": (fs, file, root) =>
    each(
      [
        () => fs.readFileSync(file, 5),
        () => fs.readFileSync({ fd: 5 }),
        () => fs.readdirSync(root, true),
        () => fs.promises.readFile(file, { signal: 1 }),
        () => fs.openSync(file, "q"),
        () => fs.readFileSync(new URL("https://localhost/a.txt")),
        ...["1", 8, -1].map((mode) => () => fs.accessSync(file, mode)),
      ],
      (call) => call(),
    ),
  "a path below a file, where it may be absent": (fs, file) =>
    each(["statSync", "lstatSync"], (name) => fs[name](`${file}/x`, { throwIfNoEntry: false })),
  "an error's fields": (fs, _, root) =>
    each(["readFileSync", "statSync", "readdirSync", "accessSync", "openSync"], (name) => {
      try {
        fs[name](`${root}/no`);
      } catch ({ errno, syscall, path, message }) {
        return [errno, syscall, path.slice(root.length), message.replace(root, "")];
      }
    }),

  "a recursive listing with types": (fs, _, root) =>
    each([fs.readdirSync, promisify(fs.readdir), fs.promises.readdir], (readdir) =>
      each([true, false], async (recursive) =>
        pathsOf(await readdir(`${root}/d`, { recursive, withFileTypes: true }), root),
      ),
    ),
  "a recursive listing of names": (fs, _, root) =>
    each([fs.readdirSync, promisify(fs.readdir), fs.promises.readdir], async (readdir) =>
      (await readdir(`${root}/d`, { recursive: true })).sort(),
    ),
  async "an abort just after the call"(fs, file) {
    const handle = await fs.promises.open(file);
    const readers = [fs.promises.readFile, promisify(fs.readFile), (_, it) => handle.readFile(it)];
    const outcomes = await each(readers, (readFile) => {
      const controller = new AbortController();
      const reading = readFile(file, { signal: controller.signal });
      controller.abort();
      return reading;
    });
    await handle.close();
    return outcomes;
  },
  async "an open directory"(fs, _, root) {
    const dir = await fs.promises.opendir(`${root}/d`, { recursive: true });
    const entries = [];
    for await (const entry of dir) entries.push(entry);
    return [
      pathsOf(entries, root),
      await each(["read", "close", "closeSync"], async (it) => dir[it]()),
    ];
  },
  "an open directory is a Dir"(fs, _, root) {
    const dir = fs.opendirSync(`${root}/d`);
    return [dir instanceof fs.Dir, dir.path.slice(root.length), dir.closeSync()];
  },
};

export const runCase = (name, fs, root) => outcome(() => cases[name](fs, `${root}/a.txt`, root));

/** The outcomes of the cases whose names match `only`. */
export async function runCases(fs, root, only) {
  const outcomes = {};
  for (const name of Object.keys(cases)) {
    if (only.test(name)) outcomes[name] = await runCase(name, fs, root);
  }
  return outcomes;
}
