// Reads one JSON resource a line, and writes what @medplum/core and fhir each make of it: a line of two
// errors, either of which is empty when that validator has none.
import { createInterface } from "node:readline";
import { indexStructureDefinitionBundle, validateResource } from "@medplum/core";
import { readJson } from "@medplum/definitions";
import { Fhir } from "fhir";

indexStructureDefinitionBundle(readJson("fhir/r4/profiles-types.json"));
indexStructureDefinitionBundle(readJson("fhir/r4/profiles-resources.json"));
const fhir = new Fhir();

const isError = (issue) => issue.severity === "error" || issue.severity === "fatal";
const validators = [
  (resource) => validateResource(resource).find(isError)?.details?.text,
  (resource) => fhir.validate(resource, { errorOnUnexpected: true }).messages.find(isError)?.message,
];

for await (const line of createInterface({ input: process.stdin })) {
  const errors = validators.map((validate) => {
    try {
      return validate(JSON.parse(line)) ?? "";
    } catch (error) {
      // Medplum reports by throwing. A validator that crashes has refused the resource too.
      return error.message;
    }
  });
  console.log(JSON.stringify(errors));
}
