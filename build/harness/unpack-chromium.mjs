// Unpacks the browser, system libraries and fonts of @sparticuz/chromium, installed in the folder
// given, and writes a script named "launch" that starts the browser with them.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";

const folder = process.argv[2];
const inflate = (name) =>
  brotliDecompressSync(readFileSync(join(folder, "node_modules/@sparticuz/chromium/bin", `${name}.br`)));

writeFileSync(join(folder, "chromium"), inflate("chromium"), { mode: 0o755 });
for (const [archive, target] of [
  ["swiftshader.tar", "."],
  ["al2023.tar", "."],
  ["fonts.tar", "fonts"],
]) {
  mkdirSync(join(folder, target), { recursive: true });
  execFileSync("tar", ["-xf", "-", "-C", join(folder, target)], { input: inflate(archive) });
}
writeFileSync(
  join(folder, "fonts.conf"),
  `<fontconfig><dir prefix="relative">fonts</dir><dir>/usr/share/fonts</dir><cachedir prefix="xdg">fontconfig</cachedir></fontconfig>\n`,
);
writeFileSync(
  join(folder, "launch"),
  `#!/bin/sh
here=$(dirname "$0")
LD_LIBRARY_PATH="$here/lib" FONTCONFIG_FILE="$here/fonts.conf" exec "$here/chromium" "$@"
`,
  { mode: 0o755 },
);
