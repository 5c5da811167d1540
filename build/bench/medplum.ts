/** Loads @medplum/core with its R4 definitions. Its validator reports errors by throwing them. */
export async function loadMedplum(): Promise<(text: string) => unknown> {
  const { indexStructureDefinitionBundle, validateResource } = await import("@medplum/core");
  const { readJson } = await import("@medplum/definitions");
  indexStructureDefinitionBundle(readJson("fhir/r4/profiles-types.json"));
  indexStructureDefinitionBundle(readJson("fhir/r4/profiles-resources.json"));
  return (text) => validateResource(JSON.parse(text));
}
