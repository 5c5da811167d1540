// Loaded before the worker. It counts the engines that are started, and takes away all randomness but crypto's.
globalThis.engines = [];
const { instantiate } = WebAssembly;
WebAssembly.instantiate = async (...args) => {
  const instance = await instantiate(...args);
  engines.push(instance);
  return instance;
};
Math.random = () => 0.5;
