// A client for the tests. Unlike fetch, it sends any verb, Host and repeated header as they are given.
import { randomUUID } from "node:crypto";
import { request } from "node:http";
import { gunzipSync } from "node:zlib";

export function send(base, { method, target, headers, body }) {
  const { hostname, port, pathname } = new URL(base);
  const path = pathname.replace(/\/$/, "") + target.replaceAll(" ", "%20");
  const length = body ? ["Content-Length", String(Buffer.byteLength(body))] : [];
  return new Promise((resolve, reject) => {
    const options = { hostname, port, method, path, agent: false, headers: [...headers.flat(), ...length] };
    request(options, async (response) => {
      const bytes = Buffer.concat(await response.toArray());
      const text = (
        response.headers["content-encoding"] === "gzip" && bytes.length ? gunzipSync(bytes) : bytes
      ).toString();
      const code = /"code": "([A-Z_]+)"|<code value="([A-Z_]+)"/.exec(text);
      const issue = /"error",\s*"code": "([a-z\d-]+)"|"error"\/>\s*<code value="([a-z\d-]+)"/.exec(text);
      const triple = [response.statusCode, code?.[1] ?? code?.[2], issue?.[1] ?? issue?.[2]].filter(Boolean).join(" ");
      resolve({ status: response.statusCode, headers: response.headers, text, triple });
    })
      .on("error", reject)
      .end(body);
  });
}

export function withHeader(message, name, value) {
  return { ...message, headers: [...message.headers.filter(([other]) => other !== name), [name, value]] };
}

/** The same booking as another sender would make it. */
export function asAnotherSender(message) {
  const bundle = { ...JSON.parse(message.body), id: randomUUID() };
  const renamed = withHeader(withHeader(message, "X-Request-Id", randomUUID()), "X-Correlation-Id", randomUUID());
  return { ...renamed, body: JSON.stringify(bundle) };
}
