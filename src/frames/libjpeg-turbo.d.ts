declare module '@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs' {
  /** Its buffers are views of the module's memory, good until the next call. */
  interface JPEGDecoder {
    getEncodedBuffer(length: number): Uint8Array;
    decode(): void;
    getFrameInfo(): { width: number; height: number };
    getDecodedBuffer(): Uint8Array;
  }

  export default function load(): Promise<{ JPEGDecoder: new () => JPEGDecoder }>;
}
