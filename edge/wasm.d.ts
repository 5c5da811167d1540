// Cloudflare hands a worker a compiled module. For Netlify, the build puts the bytes in the bundle.
declare module "*.wasm" {
  const wasm: WebAssembly.Module | Uint8Array<ArrayBuffer>;
  export default wasm;
}
