import { commonTest, CREATED_APPENDING, type Strategy } from '../../native/strategies.js';
import { Obstacle } from '../../native/verdicts.js';
import { appendModeFor, hasAppendMode } from '../flow/creation-modes.js';
import type { Holder } from '../flow/holders.js';
import { addToOptions } from '../rewrite/mode-text.js';

/** Every write appends, so each creation of the stream asks for the mode. */
export const createMode: Strategy<Holder> = (stream) => {
  if (commonTest(stream.all('write'), () => true) !== true) return undefined;
  const places = stream.all('creation').map(({ options }) => options);
  const unwritable = places.find((options) => !appendModeFor(options));
  if (unwritable) return new Obstacle(unwritable, 'The stream may be created without MODE_WRITE here.');
  return (
    stream.obstacleToCreationMode ?? {
      strategy: 'create-mode',
      message: CREATED_APPENDING,
      places,
      apply(draft) {
        for (const options of places) if (!hasAppendMode(options)) addToOptions(draft, options);
      },
    }
  );
};
