import type { Range } from "../../wasm/verdict.ts";

export interface Span {
  from: number;
  to: number;
}

/** The part of CodeMirror's document that places need. */
interface Text {
  length: number;
  lines: number;
  line(number: number): Span & { number: number; text: string };
}

export function linesOf(whole: string): Text {
  let next = 0;
  const lines = whole.split("\n").map((text, index) => {
    const from = next;
    next += text.length + 1;
    return { number: index + 1, text, from, to: next - 1 };
  });
  const { length } = whole;
  return {
    length,
    lines: lines.length,
    line: (number) => lines[number - 1] ?? { number, text: "", from: length, to: length },
  };
}

/** Returns a function from the engine's ranges, which count code points, to the editor's UTF-16 offsets. */
export function spansIn(doc: Text): (range: Range) => Span {
  // A minified bundle is one long line with many findings, so each line is scanned once.
  const pairsByLine = new Map<number, number[]>();

  function offset(lineNumber: number, column: number): number {
    if (lineNumber > doc.lines) return doc.length;
    const line = doc.line(Math.max(lineNumber, 1));
    let pairs = pairsByLine.get(line.number);
    if (!pairs) {
      pairs = Array.from(line.text.matchAll(/[\u{10000}-\u{10FFFF}]/gu), (pair) => pair.index);
      pairsByLine.set(line.number, pairs);
    }
    // The engine gives a byte-order mark no column.
    let units = Math.max(column, 1) - 1 + (line.number === 1 && line.text.startsWith("\uFEFF") ? 1 : 0);
    for (const pair of pairs) {
      if (pair >= units) break;
      units++;
    }
    return Math.min(line.from + units, line.to);
  }

  return (range) => {
    const from = offset(range.line, range.column);
    return { from, to: Math.max(from, offset(range.endLine, range.endColumn)) };
  };
}
