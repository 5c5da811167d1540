import assert from "node:assert/strict";
import { test } from "node:test";
import { redact } from "./redact.ts";

const secret = "s3cr3tV4lue99";

test("credentials are removed from every form that can be pasted", () => {
  for (const text of [
    `Authorization: Bearer ${secret}`,
    `authorization:${secret}`,
    `> Authorization: Basic ${secret}`,
    `Authorization: Bearer\n  ${secret}`,
    `Cookie: session=${secret}; theme=dark`,
    `apikey: ${secret}`,
    `curl -H 'Authorization: Bearer ${secret}' https://receiver.example/metadata`,
    `curl -H ^"Authorization: Bearer ${secret}^" https://receiver.example/metadata`,
    `curl -u me:${secret} https://receiver.example/metadata`,
    `curl --oauth2-bearer ${secret} https://receiver.example/metadata`,
    `curl https://me:${secret}@receiver.example/metadata`,
    `GET /metadata?access_token=${secret}&_format=json`,
    `$headers.Add("Authorization", "Bearer ${secret}")`,
    `-Headers @{ "Authorization" = "Bearer ${secret}" }`,
    `fetch(url, { headers: { "authorization": "Bearer ${secret}" } })`,
    `{"name": "Authorization", "value": "${secret}"}`,
    `export TOKEN="${secret}"`,
    `@token = ${secret}`,
    `X-Other: eyJhbGciOiJub25lIn0.${secret}.`,
  ]) {
    const redacted = redact(text);
    assert.ok(!redacted.text.includes(secret) && redacted.removals > 0, `${text} became ${redacted.text}`);
  }
});

test("the scheme and the rest of the text stay", () => {
  assert.deepEqual(redact(`curl -H "Authorization: Bearer ${secret}" -H "Accept: application/fhir+json" URL`), {
    text: `curl -H "Authorization: Bearer {{removed}}" -H "Accept: application/fhir+json" URL`,
    removals: 1,
  });
});

test("placeholders, givens and BaRS's own Base64 headers are no credentials", () => {
  for (const text of [
    "Authorization: Bearer {{token}}",
    `curl -H "Authorization: Bearer $TOKEN" URL`,
    "# @given token-expired\nGET /metadata",
    `NHSD-Target-Identifier: ${btoa('{"system":"https://fhir.nhs.uk/Id/dos-service-id","value":"2000099999"}')}`,
  ]) {
    assert.deepEqual(redact(text), { text, removals: 0 });
  }
});
