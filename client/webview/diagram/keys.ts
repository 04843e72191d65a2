import type { Session } from '../model/session.js';
import { busOf, type Target } from '../model/topology.js';
import type { DiagramCanvas } from './canvas.js';
import { childrenOf } from './schematic.js';

export const ZOOM_STEP = 1.6;
const PAN_STEP = 60;
const PANS = new Map<string, [number, number]>([
  ['ArrowLeft', [PAN_STEP, 0]],
  ['ArrowRight', [-PAN_STEP, 0]],
  ['ArrowUp', [0, PAN_STEP]],
  ['ArrowDown', [0, -PAN_STEP]],
]);

/** The arrows walk the tree: toward the source, away from it, and among the buses that one bus feeds. */
export function handleKeys(session: Session, canvas: DiagramCanvas, visit: (target: Target) => void): void {
  const { network } = session;
  let children: number[][] | undefined;
  const neighbour = (bus: number, key: string): number => {
    children ??= childrenOf(network);
    const { parent } = network.buses[bus];
    if (key === 'ArrowLeft') return parent < 0 ? bus : parent;
    if (key === 'ArrowRight') return children[bus].at(0) ?? bus;
    const siblings = children[parent] ?? [...network.buses.keys()].filter((it) => network.buses[it].parent < 0);
    return siblings.at((siblings.indexOf(bus) + (key === 'ArrowDown' ? 1 : -1)) % siblings.length) ?? bus;
  };
  canvas.node.addEventListener('keydown', (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const { selected } = session;
    const pan = PANS.get(key);
    if (ctrlKey || metaKey || altKey) return;
    if (pan && shiftKey) canvas.panBy(...pan);
    else if (pan) visit({ list: 'buses', index: selected ? neighbour(busOf(network, selected), key) : 0 });
    else if (key === '+' || key === '=') canvas.zoomBy(ZOOM_STEP);
    else if (key === '-') canvas.zoomBy(1 / ZOOM_STEP);
    else if (key === '0') canvas.showAll();
    else if (key === 'Enter' && selected) session.reveal(selected);
    else if (key === 'Escape') session.select(undefined);
    else return;
    event.preventDefault();
  });
}
