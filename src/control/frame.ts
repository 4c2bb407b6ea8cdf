/** How to read a frame's bytes. The last three concern uncompressed frames only. */
export interface FrameLayout {
  readonly pixelFormat: string;
  readonly width: number;
  readonly height: number;
  readonly bytesPerLine: number;
  /** Black to white is 0..255, rather than 16..235. */
  readonly isFullRange: boolean;
  /** Colour is encoded as in Rec. 709, rather than BT.601. */
  readonly isRec709: boolean;
}

export interface Frame {
  /** Not Buffer: the library's types lead here, and must not need @types/node. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The driver's count of frames since the stream began. A gap means that some were dropped. */
  readonly sequence: number;
  /** When the driver took it, in milliseconds on the monotonic clock. */
  readonly time: number;
}

export interface Stream {
  readonly layout: FrameLayout;
  /** Undefined if no frame came in time, or a damaged one. */
  next(milliseconds: number): Promise<Frame | undefined>;
}
