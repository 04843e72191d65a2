import type { Session } from '../model/session.js';
import { element, fill, type Child } from '../ui/dom.js';
import { icon, iconButton } from '../ui/icons.js';
import { timeText } from './names.js';

/** Playing the horizon takes about this long, unless its periods would then go by too fast to see. */
const PLAY_MS = 10_000;
const SHORTEST_STEP_MS = 80;
const LONGEST_STEP_MS = 800;

export function periodPicker(session: Session): Child {
  const { periods } = session.feeder.horizon;
  if (periods === 1) return undefined;
  const slider = element('input', { type: 'range', min: '1', max: `${periods}`, 'aria-label': 'Period' });
  const output = element('output', { 'aria-live': 'off' });
  let timer: number | undefined;
  const setPlaying = (playing: boolean): void => {
    clearInterval(timer);
    const stepMs = Math.min(LONGEST_STEP_MS, Math.max(SHORTEST_STEP_MS, PLAY_MS / periods));
    timer = playing ? window.setInterval(step, stepMs) : undefined;
    fill(play, icon(playing ? 'pause' : 'play'));
    play.title = play.ariaLabel = playing ? 'Pause' : 'Play';
  };
  const step = (): void => {
    if (slider.isConnected) session.showPeriod((session.period + 1) % periods);
    if (!slider.isConnected || session.period === periods - 1) setPlaying(false);
  };
  const play = iconButton('play', 'Play', () => setPlaying(timer === undefined));
  slider.addEventListener('input', () => {
    if (timer !== undefined) setPlaying(false);
    session.showPeriod(slider.valueAsNumber - 1);
  });
  session.follow(() => {
    slider.valueAsNumber = session.period + 1;
    output.textContent =
      slider.ariaValueText = `Period ${session.period + 1} of ${periods}, ${timeText(session, session.period)}`;
  });
  // Room for the longest caption, or the slider would change its length while it is dragged.
  output.style.width = `${`Period ${periods} of ${periods}, ${timeText(session, periods - 1)}`.length - 2}ch`;
  return element('div', { class: 'period-picker' }, [play, slider, output]);
}

/** Stands for the picker on paper. */
export function periodCaption(session: Session): Child {
  if (session.feeder.horizon.periods === 1) return undefined;
  const node = element('p', { class: 'note byline paper-only' });
  session.follow(() => {
    const when = `period ${session.period + 1}, at ${timeText(session, session.period)}`;
    node.textContent = `The diagram, the profile and the tables of buses and branches are of ${when}.`;
  });
  return node;
}
