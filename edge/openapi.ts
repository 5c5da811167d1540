// The worker's OpenAPI description. wasm/verdict.ts has every field of a verdict; this has the stable core.
const text = { type: "string" };
const integer = { type: "integer" };
const flag = { type: "boolean" };
const nullable = { type: ["string", "null"] };
const oneOf = (...values: string[]) => ({ type: "string", enum: values });
const listOf = (items: object) => ({ type: "array", items });
const object = (properties: Record<string, object>) => ({
  type: "object",
  required: Object.keys(properties),
  properties,
});
const schema = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const reply = (description: string, body: object) => ({
  description,
  content: { "application/json": { schema: body } },
});
const option = (name: string, type: object, description: string) => ({ name, in: "query", description, schema: type });
const segment = (name: string) => ({ name, in: "path", required: true, schema: text });

const triple = { status: integer, code: nullable, issueCode: nullable };

const sandboxName = {
  name: "sandbox",
  in: "path",
  required: true,
  description: "Any name. Whoever knows it shares the sandbox, so use a UUID.",
  schema: { type: "string", pattern: "^[A-Za-z0-9_-]{1,64}$" },
};

const asReceiver = { responses: { default: { description: "What a compliant receiver returns." } } };

export const openApi = {
  openapi: "3.1.0",
  info: {
    title: "barscheck",
    version: "1",
    description: "Says what a compliant receiver returns for an NHS Booking and Referral Standard request.",
  },
  paths: {
    "/check": {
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
          option("now", { type: "string", format: "date-time" }, "The clock."),
          option("detail", flag, "Add the trace, the givens that apply and the decoded headers."),
        ],
        requestBody: {
          required: true,
          description:
            "Raw HTTP, a curl command, a URL, a bundle, another resource or a response. The Content-Type is ignored.",
          content: { "*/*": { schema: text } },
        },
        responses: {
          200: reply("The verdicts, in order, whether they pass or not.", listOf(schema("Verdict"))),
          400: reply("The text or an option is unusable.", schema("Problem")),
          413: reply("The body is too large.", schema("Problem")),
        },
      },
    },
    "/receiver/{sandbox}": {
      parameters: [sandboxName],
      delete: { summary: "Empty a sandbox", responses: { 204: { description: "It is empty." } } },
    },
    "/receiver/{sandbox}/{endpoint}": {
      description: "A BaRS receiver that remembers. It is not served on Netlify.",
      parameters: [sandboxName, segment("endpoint")],
      get: { summary: "Search or read, as in /metadata or /Slot", ...asReceiver },
      post: { summary: "Send a message to $process-message, or create a resource", ...asReceiver },
    },
    "/receiver/{sandbox}/{endpoint}/{id}": {
      description: "One resource of that receiver, such as an Appointment.",
      parameters: [sandboxName, segment("endpoint"), segment("id")],
      get: { summary: "Read it", ...asReceiver },
      put: { summary: "Replace it", ...asReceiver },
      patch: { summary: "Change part of an Appointment or a ServiceRequest", ...asReceiver },
      delete: { summary: "Delete it", ...asReceiver },
    },
  },
  components: {
    schemas: {
      Verdict: object({
        kind: oneOf("request", "response", "resource"),
        ...triple,
        source: oneOf("api", "receiver", "ssp", "provider"),
        via: oneOf("api", "apigee", "direct", "ssp"),
        rule: nullable,
        workflow: nullable,
        retry: oneOf("delivered", "retry", "retry-with-new-token", "do-not-retry"),
        ok: { ...flag, description: "Whether it passes. A resource alone has the status 200 even when this is false." },
        summary: text,
        why: text,
        outcome: { type: ["object", "null"] },
        findings: listOf(schema("Finding")),
        findingsCut: integer,
        errors: integer,
        alternatives: listOf(object({ ...triple, when: text })),
        assumptions: listOf(text),
      }),
      Finding: object({
        severity: oneOf("error", "warning", "info"),
        rule: text,
        message: text,
        expression: nullable,
        line: integer,
        column: integer,
      }),
      Problem: object({ error: object({ message: text, line: integer, column: integer }) }),
    },
  },
};
