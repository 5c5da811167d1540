// Finds what a place in a paste is part of. The text is being typed, so this reads tokens and never gives up.

/** An element. The items of a list are siblings with one name, in JSON as in XML. */
export interface Element {
  name: string;
  parent?: Element;
  children: Element[];
  value?: string;
  /** Set on a resource. */
  type?: string;
}

export interface Spot {
  /** A `name` is that of a child of the element, and a `value` is the element's own. */
  kind: "name" | "value" | "header";
  element: Element;
  format: "json" | "xml" | "http";
  /** The word, without its quotes. */
  from: number;
  to: number;
  /** A quote, as this body writes one: in a shell's string it may be escaped. */
  quote: string;
  /** Whether the word has its quote or `<` before it, and its quote after it. */
  opened: boolean;
  closed: boolean;
}

function add(parent: Element | undefined, name: string): Element {
  const element: Element = { name, parent, children: [] };
  parent?.children.push(element);
  return element;
}

export function childValue(element: Element | undefined, name: string): string | undefined {
  return element?.children.find((child) => child.name === name)?.value;
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Whatever was left open in a body ends at the next message. */
const nextMessage = /^(?:###|(?:GET|POST|PUT|PATCH|DELETE|curl) |HTTP\/\d)/m;

interface Reading {
  end: number;
  spot?: Spot;
}

function readString(text: string, from: number, quote: string, at: number): { to: number; closed: boolean } {
  let to = from;
  while (to < text.length && text[to] !== "\n" && !text.startsWith(quote, to)) {
    // In an escaped body, an inner quote is \\\" and so takes two of these steps.
    to += text.startsWith(`\\\\${quote}`, to) && quote.length > 1 ? 4 : text[to] === "\\" ? 2 : 1;
  }
  const closed = text.startsWith(quote, to);
  const ends = closed && matchAt(/[ \t]*(?:[:,}\]\n]|$)/y, text, to + quote.length) !== undefined;
  // A string that is being typed has no quote of its own yet, and runs into what follows it.
  if (at >= from && at <= to && !ends) {
    return { to: at + (matchAt(/[\w.:/-]*/y, text, at)?.length ?? 0), closed: false };
  }
  return { to, closed };
}

function readJson(text: string, start: number, at: number): Reading {
  const quote = matchAt(/\{\s*[\\`]"/y, text, start)?.slice(-2) ?? '"';
  const open: { object: Element; list?: string }[] = [{ object: add(undefined, "") }];
  let key = "";
  let afterColon = false;
  let spot: Spot | undefined;
  let i = start + 1;
  for (let top = open.at(-1); top && i <= text.length; top = open.at(-1)) {
    const character = text[i];
    const isValue = afterColon || top.list !== undefined;
    const name = top.list ?? key;
    const opened = text.startsWith(quote, i);
    const word = opened ? "" : (matchAt(/\{\{[^{}"\n]*\}\}|[\w.+-]+/y, text, i) ?? "");
    if (opened || word) {
      const from = opened ? i + quote.length : i;
      const { to, closed } = opened ? readString(text, from, quote, at) : { to: i + word.length, closed: false };
      const element = isValue ? add(top.object, name) : top.object;
      const content = text.slice(from, to);
      if (!isValue) key = content;
      else element.value = content;
      if (isValue && name === "resourceType") top.object.type = content;
      if (from <= at && at <= to) {
        spot = { kind: isValue ? "value" : "name", element, format: "json", from, to, quote, opened, closed };
      }
      afterColon = false;
      i = closed ? to + quote.length : to;
      continue;
    }
    if (i === at && !spot && text[i - 1] !== '"') {
      const element = isValue ? { name, parent: top.object, children: [] } : top.object;
      const kind = isValue ? "value" : "name";
      spot = { kind, element, format: "json", from: at, to: at, quote, opened: false, closed: false };
    }
    if (character === "{") open.push({ object: add(top.object, name) });
    else if (character === "[") open.push({ object: top.object, list: name });
    else if (character === "}" || character === "]") open.pop();
    if (character !== " " && character !== "\t")
      afterColon = character === ":" || (afterColon && character === "\n" && i !== at);
    i++;
  }
  return { end: i, spot };
}

function readXml(text: string, start: number, at: number): Reading {
  const root = add(undefined, "");
  const open = [{ tag: "", element: root }];
  const tags = /<!--[\s\S]*?(?:-->|$)|<(\/?)([\w:.-]*)([^<>]*)(>?)/g;
  let quote = '"';
  let spot: Spot | undefined;
  tags.lastIndex = start;
  for (let found = tags.exec(text); found; found = tags.exec(text)) {
    const [, closing, tag, attributes = "", end] = found;
    if (tag === undefined) continue;
    const parent = open.at(-1)?.element ?? root;
    const from = found.index + 1;
    if (closing) {
      const opening = open.findLastIndex((other) => other.tag === tag);
      if (opening > 0) open.length = opening;
      if (opening === 1) return { end: tags.lastIndex, spot };
      continue;
    }
    const to = from + tag.length;
    if (from <= at && at <= to) {
      spot = { kind: "name", element: parent, format: "xml", from, to, quote, opened: true, closed: false };
      if (!end && open.length > 1) continue;
    }
    const isResource = /^[A-Z]/.test(tag);
    const element = isResource ? parent : add(parent, tag);
    if (isResource) element.type = tag;
    for (const attribute of attributes.matchAll(/\s(\w+)=([\\`]?["'])([^"'\\`\n]*)(\2)?/g)) {
      const [, name = "", mark = '"', value = "", closed] = attribute;
      const owner = name === "value" ? element : add(element, name);
      const first = to + attribute.index + name.length + 2 + mark.length;
      owner.value = value;
      if (name === "xmlns") quote = mark;
      if (at < first || at > first + value.length) continue;
      const last = closed ? first + value.length : at;
      spot = {
        kind: "value",
        element: owner,
        format: "xml",
        from: first,
        to: last,
        quote: mark,
        opened: true,
        closed: !!closed,
      };
    }
    if (end && !attributes.endsWith("/")) open.push({ tag, element });
    else if (open.length === 1) return { end: to, spot };
  }
  return { end: text.length + 1, spot };
}

function headerAt(text: string, at: number): Spot | undefined {
  const lineStart = at && text.lastIndexOf("\n", at - 1) + 1;
  const line = text.slice(Math.max(lineStart, at - 200), at);
  const word = /[\w-]*$/.exec(line)?.[0] ?? "";
  const above =
    text
      .slice(0, lineStart)
      .split(/\n[ \t]*\n/)
      .at(-1) ?? "";
  const isRaw = line === word && /^(?:[A-Z]+ \S|HTTP\/\d|https?:)/m.test(above);
  if (!isRaw && !/(?:^|\s)(?:-H|--header)[ =]*\$?["'][\w-]*$/.test(line)) return undefined;
  const to = at + (matchAt(/[\w-]*/y, text, at)?.length ?? 0);
  const element = add(undefined, "");
  return {
    kind: "header",
    element,
    format: "http",
    from: at - word.length,
    to,
    quote: "",
    opened: true,
    closed: false,
  };
}

export function spotAt(paste: string, place: number): Spot | undefined {
  const after = paste.slice(place).search(new RegExp(`(?<=\\n)${nextMessage.source}`, "m"));
  const text = after < 0 ? paste : paste.slice(0, place + after);
  // A body starts with a brace that is no placeholder's or script's, or with the tag of a resource.
  const bodies = /(?<![{$@])\{(?=\s*(?:[\\`]?"|\w*\s*(?:\}|$)))|<(?=[A-Z][A-Za-z]*(?:\s+xmlns|\s*$|>\s*<)|$)/g;
  for (const message of text.slice(0, place).matchAll(new RegExp(nextMessage, "gm"))) bodies.lastIndex = message.index;
  for (let body = bodies.exec(text); body && body.index < place; body = bodies.exec(text)) {
    const { end, spot } = (body[0] === "{" ? readJson : readXml)(text, body.index, place);
    if (spot || end > place) return spot;
    bodies.lastIndex = Math.max(end, body.index + 1);
  }
  return headerAt(text, place);
}
