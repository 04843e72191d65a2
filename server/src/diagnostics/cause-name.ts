import type { Cause } from './causes.js';

const VOLTAGES = { low: 'Low voltage', high: 'High voltage' };
const BRANCHES = { line: 'line', ltc: 'regulator', transformer: 'transformer', service: 'service transformer' };

function grouped(count: number): string {
  return count.toLocaleString('en');
}

/** Such as "Low voltage at 12 buses behind service transformer T7". */
export function causeName({ kind, origin, count, worst }: Cause, name: (name: string) => string = String): string {
  if (worst.kind === 'exchange')
    return `Too much ${worst.direction}${worst.unit === 'kvar' ? ' of vars' : ''} at source ${name(worst.bus)}`;
  const buses =
    kind === 'low' || kind === 'high' ? `${VOLTAGES[kind]} at ${grouped(count)} ${count === 1 ? 'bus' : 'buses'}` : '';
  if (origin.at === 'source') return `${buses}, all the way from source ${name(origin.name)}`;
  if (origin.at === 'several') {
    const services = `${grouped(origin.causes)} more service transformers`;
    const zone =
      origin.regulator === undefined ? '' : ` downstream of the tap changer at bus ${name(origin.regulator)}`;
    if (!buses) return `Overload of ${origin.areServices ? services : `${grouped(count)} more branches`}${zone}`;
    return `${buses} ${origin.areServices ? `behind ${services}` : `in ${grouped(origin.causes)} more places`}${zone}`;
  }
  const branch = `${BRANCHES[origin.at]} ${name(origin.name)}`;
  if (buses) return `${buses} ${origin.at === 'line' ? 'beyond' : 'behind'} ${branch}`;
  return `Overload of ${branch}${count > 1 ? ` and ${grouped(count - 1)} more beside or beyond it` : ''}`;
}
