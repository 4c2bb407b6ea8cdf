import { errorCode } from '../support/system-error.js';
import { POINTER_SIZE, type RequestName, STRUCTS, time64For } from './abi.js';

type Time64 = ReturnType<typeof time64For>;

/** The structs that hold a time, and their requests, for one size of time_t. */
export interface TimeAbi {
  readonly structs: Time64['structs'];
  readonly requests: Readonly<Record<keyof Time64['requests'], RequestName | number>>;
}

const USUAL: TimeAbi = {
  structs: STRUCTS,
  requests: {
    VIDIOC_DQEVENT: 'VIDIOC_DQEVENT',
    VIDIOC_QUERYBUF: 'VIDIOC_QUERYBUF',
    VIDIOC_QBUF: 'VIDIOC_QBUF',
    VIDIOC_DQBUF: 'VIDIOC_DQBUF',
  },
};

type WithTimeAbi = <T>(call: (abi: TimeAbi) => Promise<T>) => Promise<T>;

/**
 * The request number tells the kernel which time_t we mean, and it answers ENOTTY to one that it lacks.
 * So does a driver that lacks the ioctl, which is why only another answer settles the choice.
 */
export function timeAbiChooser(usual: TimeAbi, other: TimeAbi): WithTimeAbi {
  let [first, second] = [usual, other];
  const isUnknownRequest = (caught: unknown): boolean => errorCode(caught) === 'ENOTTY';
  return async (call) => {
    const [tried, spare] = [first, second];
    try {
      return await call(tried);
    } catch (caught) {
      if (!isUnknownRequest(caught)) throw caught;
    }
    const answer = call(spare);
    const isKnown = await answer.then(
      () => true,
      (caught: unknown) => !isUnknownRequest(caught),
    );
    if (isKnown) [first, second] = [spare, tried];
    return answer;
  };
}

/** Makes a call in the layout that this kernel takes. Only a 32-bit process has two. */
export const withTimeAbi: WithTimeAbi =
  POINTER_SIZE === 4 ? timeAbiChooser(USUAL, time64For(4)) : (call) => call(USUAL);
