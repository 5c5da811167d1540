// Colours a paste. One paste may mix HTTP, shell, JSON and XML, so this reads tokens and not a grammar.
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

interface State {
  inTag: boolean;
  inComment: boolean;
}

/** A longer line stays plain: a string of megabytes, such as an attachment, overflows the regular expressions' stack. */
const longestLine = 50_000;

function startOfLine(stream: StringStream): string | undefined {
  if (stream.match(/^(?:#|\/\/).*/)) return "comment";
  if (stream.match(/^(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|HTTP\/[\d.]+|curl)(?= )/)) return "keyword";
  if (stream.match(/^[A-Za-z][\w-]*:(?!\/\/)/)) return "propertyName";
  return undefined;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.string.length > longestLine) {
    stream.skipToEnd();
    return null;
  }
  if (state.inComment || stream.match("<!--")) {
    state.inComment = !stream.match(/^.*?-->/);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  const opening = stream.sol() && startOfLine(stream);
  if (opening) return opening;
  if (stream.match(/^<[/?]?[A-Za-z][\w:.-]*/)) {
    state.inTag = true;
    return "propertyName";
  }
  if (state.inTag && stream.match(/^[/?]?>/)) {
    state.inTag = false;
    return "propertyName";
  }
  if (stream.match(/^"(?:[^"\\]|\\.)*"/)) return stream.match(/^\s*:/, false) ? "propertyName" : "string";
  if (!stream.match(/^[\w\s]+/)) stream.next();
  return null;
}

export const syntax = [
  StreamLanguage.define<State>({ startState: () => ({ inTag: false, inComment: false }), token }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "syntax-comment" },
      { tag: tags.keyword, class: "syntax-keyword" },
      { tag: tags.propertyName, class: "syntax-name" },
      { tag: tags.string, class: "syntax-string" },
    ]),
  ),
];
