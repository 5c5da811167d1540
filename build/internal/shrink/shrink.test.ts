import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { wasi } from "../../../wasm/wasi.ts";

function link(program: string, setting = "-X=runtime.godebugDefault=gcstoptheworld=1") {
  const folder = mkdtempSync(join(tmpdir(), "barscheck-shrink-"));
  const [file, source] = [join(folder, "linked.wasm"), `./build/internal/shrink/testdata/${program}`];
  const env = { ...process.env, GOOS: "wasip1", GOARCH: "wasm" };
  execFileSync("go", ["build", "-buildmode=c-shared", `-ldflags=-s -w ${setting}`, "-o", file, source], { env });
  const wasm = readFileSync(file);
  rmSync(folder, { recursive: true });
  return wasm;
}

const rewrite = (input: Uint8Array) =>
  execFileSync("go", ["run", "./build/internal/shrink/testdata/rewrite"], { input, maxBuffer: 2 ** 26, stdio: "pipe" });
const linked = link("stress");
const rewritten = rewrite(linked);

type Stress = Record<"_initialize" | "deep" | "fail" | "shuffled" | "branched" | "compared", (n?: number) => number>;

function start(wasm = rewritten): Stress {
  const module = new WebAssembly.Module(wasm);
  const imports = wasi(module, () => instance.exports.memory as WebAssembly.Memory);
  const instance: WebAssembly.Instance = new WebAssembly.Instance(module, imports);
  const stress = instance.exports as Stress;
  stress._initialize();
  return stress;
}

test("the names of functions and files are gone", () => {
  for (const name of ["main.descend", "stress/main.go"]) assert.ok(linked.includes(name) && !rewritten.includes(name));
});

test("pointers survive collections, in a stack that grows and shrinks", () => assert.equal(start().deep(3000), 3000));

test("pointers that move survive without write barriers", () => assert.equal(start().shuffled(100_000), 100_000));

test("loops and branches take the turns that they did", () => {
  for (const size of [20, 90]) assert.equal(start().branched(size), start(linked).branched(size));
});

test("strings of every length are compared whole, and no further", () => assert.equal(start().compared(40), 40));

test("every kind of panic stops the program", () => {
  for (let kind = 0; kind < 9; kind++) assert.throws(() => start().fail(kind), /unreachable/);
  start().fail(9);
});

test("a program that would not work stops the build", () => {
  const program = link("refused");
  for (const cause of [/main.recovers\S* recovers/, /main.starts starts a goroutine/, /starts a coroutine/]) {
    assert.throws(() => rewrite(program), cause);
  }
  assert.throws(() => rewrite(link("stress", "")), /linked with -X=runtime.godebugDefault/);
});

test("a file with tables of another layout stops the build", () => {
  const other = Buffer.from(linked);
  other[other.indexOf(Buffer.from([0xf1, 0xff, 0xff, 0xff, 0, 0, 1, 8]))] = 0xf2;
  assert.throws(() => rewrite(other), /not laid out as Go's linker/);
});
