import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { wasi } from "../../../wasm/wasi.ts";

const folder = mkdtempSync(join(tmpdir(), "barscheck-shrink-"));
const file = join(folder, "stress.wasm");
execFileSync(
  "go",
  ["build", "-buildmode=c-shared", "-ldflags=-s -w", "-o", file, "./build/internal/shrink/testdata/stress"],
  {
    env: { ...process.env, GOOS: "wasip1", GOARCH: "wasm" },
  },
);
const linked = readFileSync(file);
rmSync(folder, { recursive: true });

const rewrite = (input: Uint8Array) =>
  execFileSync("go", ["run", "./build/internal/shrink/testdata/rewrite"], { input, maxBuffer: 2 ** 26, stdio: "pipe" });
const rewritten = rewrite(linked);
const module = new WebAssembly.Module(rewritten);

type Stress = Record<"_initialize" | "deep" | "recovered" | "switched" | "unrecovered", (n?: number) => number>;

function start(): Stress {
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

test("every kind of panic can be recovered", () => assert.equal(start().recovered(), 9));

test("goroutines resume where they stopped", () => assert.equal(start().switched(100), 100));

test("a panic that is not recovered stops the program", () => assert.throws(start().unrecovered, /unreachable/));

test("a file with tables of another layout stops the build", () => {
  const other = Buffer.from(linked);
  other[other.indexOf(Buffer.from([0xf1, 0xff, 0xff, 0xff, 0, 0, 1, 8]))] = 0xf2;
  assert.throws(() => rewrite(other), /not laid out as Go's linker/);
});
