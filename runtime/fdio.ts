// `zircon-stream/fdio`: POSIX file descriptors on streams, with no append state of their own.
export * from './fdio/index.js';
