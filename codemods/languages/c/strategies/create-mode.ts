import { CREATED_APPENDING, commonTest, type Strategy } from '../../native/strategies.js';
import { Obstacle } from '../../native/verdicts.js';
import type { Holder } from '../flow/holders.js';
import { addToOptions } from '../rewrite/mode-text.js';
import { alwaysHas, MODE_APPEND, MODE_WRITE } from '../uses/values.js';

/** Every write appends, so each creation of the stream asks for the mode. */
export const createMode: Strategy<Holder> = (stream) => {
  if (commonTest(stream.all('write'), () => true) !== true) return undefined;
  if (stream.obstacleToCreationMode) return stream.obstacleToCreationMode;
  const places = stream.all('creation').map(({ options }) => options);
  const unwritable = places.find((options) => !alwaysHas(options, MODE_WRITE));
  if (unwritable)
    return new Obstacle(unwritable, 'The stream may be created without ZX_STREAM_MODE_WRITE here.');
  return {
    strategy: 'create-mode',
    message: CREATED_APPENDING,
    places,
    apply(draft) {
      for (const options of places) if (!alwaysHas(options, MODE_APPEND)) addToOptions(draft, options);
    },
  };
};
