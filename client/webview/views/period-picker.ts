import { element } from '../dom.js';
import type { Study } from '../study.js';

export function periodPicker({ feeder }: Study, onPick: (index: number) => void): HTMLElement | undefined {
  const { periods } = feeder.horizon;
  if (periods === 1) return undefined;
  const slider = element('input', { type: 'range', min: '1', max: `${periods}`, value: '1', 'aria-label': 'Period' });
  const caption = (): string => `Period ${slider.value} of ${periods}`;
  const output = element('output', {}, caption());
  slider.addEventListener('input', () => {
    output.textContent = caption();
    onPick(slider.valueAsNumber - 1);
  });
  return element('div', { class: 'period-picker' }, [output, slider]);
}
