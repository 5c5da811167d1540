/** One place in the site that a search can lead to. build/website/search.go writes the list. */
export interface Entry {
  title: string;
  /** The page that it lies in, or what kind of thing it is. */
  context: string;
  /** Relative to the root of the site. */
  url: string;
  /** Statuses, codes and ids: a match here counts for more than one in the text. */
  keys: string;
  text: string;
  weight?: number;
}

export function terms(query: string): string[] {
  return query.toLowerCase().match(/[\p{L}\p{N}][\p{L}\p{N}_]*/gu) ?? [];
}

function score(field: string, term: string): number {
  const text = field.toLowerCase();
  if (!text.includes(term)) return 0;
  return terms(text).includes(term) ? 2 : 1;
}

/** Returns the entries that hold every word of the query, best first. */
export function rank(entries: Entry[], query: string): Entry[] {
  const words = terms(query);
  const whole = words.join(" ");
  return entries
    .map((entry) => {
      const scores = words.map(
        (word) => 5 * score(entry.title, word) + 4 * score(entry.keys, word) + score(entry.text, word),
      );
      const exact = terms(entry.title).join(" ") === whole ? 100 : 0;
      return {
        entry,
        total: scores.includes(0) ? 0 : scores.reduce((sum, each) => sum + each, exact + (entry.weight ?? 0)),
      };
    })
    .filter(({ total }) => whole !== "" && total > 0)
    .sort((a, b) => b.total - a.total)
    .map(({ entry }) => entry);
}

/** A line of the text, round the first word of the query that it holds. */
export function snippet({ text }: Entry, query: string): string {
  const lower = text.toLowerCase();
  const at =
    terms(query)
      .map((word) => lower.indexOf(word))
      .find((index) => index >= 0) ?? 0;
  const start = at < 60 ? 0 : text.indexOf(" ", at - 50) + 1;
  const end = text.indexOf(" ", start + 130);
  return (start > 0 ? "…" : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)}…`);
}
