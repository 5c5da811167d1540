// The worker's OpenAPI description. openapi.test.mjs holds it against the routes, and against every verdict of our cases.
const text = { type: "string" };
const integer = { type: "integer" };
const flag = { type: "boolean" };
const nullable = { type: ["string", "null"] };
const oneOf = (...values: string[]) => ({ type: "string", enum: values });
const listOf = (items: object) => ({ type: "array", items });
const object = (required: Record<string, object>, optional: Record<string, object> = {}) => ({
  type: "object",
  required: Object.keys(required),
  properties: { ...required, ...optional },
});
const schema = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const reply = (description: string, body: object) => ({
  description,
  content: { "application/json": { schema: body } },
});
const option = (name: string, type: object, description: string) => ({ name, in: "query", description, schema: type });
const segment = (name: string) => ({ name, in: "path", required: true, schema: text });

const triple = { status: integer, code: nullable, issueCode: nullable };
const range = { line: integer, column: integer, endLine: integer, endColumn: integer };

const sandboxName = {
  name: "sandbox",
  in: "path",
  required: true,
  description: "Any name. Whoever knows it shares the sandbox, so use a UUID.",
  schema: { type: "string", pattern: "^[A-Za-z0-9_-]{1,64}$" },
};

const refusal = (description: string) => reply(description, schema("Problem"));

const described = { 200: reply("This description.", { type: "object" }) };
const describing = {
  get: { summary: "Describe the worker", responses: described },
  head: { summary: "The same, with no body", responses: { 200: { description: "The headers of a GET." } } },
  options: { summary: "List the verbs, or answer a CORS preflight", responses: { 204: { description: "No body." } } },
};

const asReceiver = (summary: string) => ({
  summary,
  responses: {
    default: {
      description:
        "What a compliant receiver returns, in FHIR's JSON or XML. An unusable Barscheck- header gets 400 in plain text. " +
        "A body that stalls gets 400, and a failure of the worker gets 500, each with a Problem.",
    },
  },
});

/** A path of a sandbox. The receiver gives its own 405 for a verb that the endpoint lacks. */
const receiverPath = (description: string, ...segments: string[]) => ({
  [["/receiver/{sandbox}", ...segments.map((name) => `{${name}}`)].join("/")]: {
    description: `${description} It is not served on Netlify.`,
    parameters: [sandboxName, ...segments.map(segment)],
    get: asReceiver("Read or search"),
    head: asReceiver("The same, with no body"),
    post: asReceiver("Send a message, or create a resource"),
    put: asReceiver("Replace a resource"),
    patch: asReceiver("Change part of a resource"),
    delete: segments.length
      ? asReceiver("Delete a resource")
      : { summary: "Empty the sandbox", responses: { 204: { description: "It is empty." } } },
    options: asReceiver("A CORS preflight gets 204 from the worker"),
  },
});

export const openApi = {
  openapi: "3.1.0",
  info: {
    title: "barscheck",
    version: "1",
    description:
      "Says what a compliant receiver returns for an NHS Booking and Referral Standard request. " +
      "Outside a sandbox, a verb that is not listed gets the response WrongVerb, and any other path gets NoRoute.",
  },
  paths: {
    "/": { description: "It is not served on Netlify.", ...describing },
    "/openapi.json": { description: "It is not served on Netlify.", ...describing },
    "/check": {
      ...describing,
      post: {
        operationId: "check",
        summary: "Give a verdict for each message in some pasted text",
        parameters: [
          option(
            "via",
            oneOf("auto", "api", "apigee", "direct"),
            "Through the national API as the standard describes it (api) or as its published proxy answers (apigee), or straight to the receiver.",
          ),
          option("edition", oneOf("2023", "2026"), "The edition of the guide."),
          option("standard", oneOf("auto", "bars", "careconnect"), "The standard to check against."),
          option("given", listOf(text), "Facts that no request shows, such as slot-busy."),
          option("coreOnly", flag, "Take only the Core workflows."),
          option("strict", flag, "Let the first conformance error decide."),
          option("receiver", text, "A receiver's own limits, as JSON."),
          option("env", text, "An environment from Postman or Bruno, for the variables of a collection."),
          option("now", { type: "string", format: "date-time" }, "The clock."),
          option("detail", flag, "Add the trace, the givens that apply and the decoded headers."),
        ],
        requestBody: {
          required: true,
          description:
            "Anything that the playground reads, such as raw HTTP, a curl command or a bundle. It may be gzipped. The Content-Type is ignored.",
          content: { "*/*": { schema: text } },
        },
        responses: {
          200: reply("The verdicts, in order, whether they pass or not.", listOf(schema("Verdict"))),
          400: refusal("The text or an option is unusable, or the body stalled or is broken gzip."),
          413: refusal("The body is too large."),
          415: refusal("The Content-Encoding is not gzip."),
          500: refusal("The engine stopped. The next request starts another."),
          503: refusal("Too many large bodies are being read at once. Retry-After says when to try again."),
        },
      },
    },
    ...receiverPath("A BaRS and Care Connect receiver that remembers. Its paths follow this one."),
    ...receiverPath("Such as /$process-message, /metadata or /Slot.", "endpoint"),
    ...receiverPath("Such as /Appointment/{id} or /Endpoint/$template.", "endpoint", "id"),
    ...receiverPath("Such as /Endpoint/{id}/$template.", "endpoint", "id", "part"),
    ...receiverPath("Such as /Appointment/{id}/_history/1.", "endpoint", "id", "part", "version"),
  },
  components: {
    responses: {
      WrongVerb: refusal("405: the path does not take that verb. Allow lists those that it does."),
      NoRoute: refusal("404: there is no such path, or the sandbox's name is unusable."),
    },
    schemas: {
      Verdict: object(
        {
          kind: oneOf("request", "response", "resource"),
          standard: oneOf("bars", "careconnect"),
          ...triple,
          source: oneOf("api", "receiver", "ssp", "provider"),
          via: oneOf("api", "apigee", "direct", "ssp"),
          edition: oneOf("2023", "2026"),
          rule: nullable,
          ours: { ...flag, description: "Whether the standard is silent, and the answer is barscheck's ruling." },
          workflow: nullable,
          retry: oneOf("delivered", "retry", "retry-with-new-token", "do-not-retry"),
          ok: {
            ...flag,
            description: "Whether it passes. A resource alone has the status 200 even when this is false.",
          },
          summary: text,
          why: text,
          form: text,
          request: text,
          requestId: nullable,
          correlationId: nullable,
          line: integer,
          endLine: integer,
          outcome: { type: ["object", "null"] },
          response: text,
          findings: listOf(schema("Finding")),
          findingsCut: integer,
          errors: integer,
          alternatives: listOf(object({ ...triple, when: text })),
          assumptions: listOf(text),
        },
        {
          fragment: { ...flag, description: "True for a status, an error code, a Base64 value or a JWT alone." },
          name: { ...text, description: "What a collection calls the request, after its folders." },
          reading: schema("Reading"),
          trace: listOf(
            object({
              rule: text,
              title: text,
              stage: oneOf("api", "transit", "receiver", "ssp", "provider"),
              result: oneOf("passed", "failed", "assumed", "not-reached"),
            }),
          ),
          givens: listOf(object({ name: text, title: text, set: flag })),
          decoded: listOf(object({ name: text, value: text, line: integer })),
        },
      ),
      Finding: object(
        { severity: oneOf("error", "warning", "info"), rule: text, message: text, expression: nullable, ...range },
        { resource: text, inExamples: flag, fix: object({ title: text, text, safe: flag, ...range }) },
      ),
      Reading: object(
        {
          producer: text,
          scenarios: listOf(object({ rule: text, title: text })),
          next: text,
          backoff: listOf({ type: "number" }),
          log: listOf(text),
          contact: text,
          endUser: text,
        },
        {
          comparison: object({
            expected: object(triple),
            match: oneOf("same", "alternative", "possible", "different"),
            text,
          }),
        },
      ),
      Problem: object({ error: object({ message: text, line: integer, column: integer }) }),
    },
  },
};
