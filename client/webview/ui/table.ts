import { button, element, fill, type Child } from './dom.js';
import { counted } from './format.js';
import { isOnPaper, onPaper } from './paper.js';

const MORE_ROWS = 100;
const BY_NAME = new Intl.Collator('en', { numeric: true });

export interface Column<Row> {
  title: string;
  /** The class of its cells. `minor` ones give way in a narrow column. */
  kind?: string;
  cell: (row: Row) => Child | Child[];
  /** Makes the column sortable. Rows without a value come last either way. */
  key?: (row: Row) => number | string | undefined;
}

export interface Order {
  title: string;
  descending: boolean;
}

interface Options {
  /** How many rows are shown until the reader asks for more. */
  first?: number;
  /** By default, paper has every row. */
  onPaper?: number;
  order?: Order;
  onSort?: (order: Order) => void;
}

/** A table that shows its rows a page at a time. Its head stays in place, and so keeps the focus, when they change. */
export class Table<Row> {
  readonly node: HTMLElement;
  private readonly heads: HTMLElement[];
  private readonly body = element('tbody');
  private readonly count = element('span');
  private readonly more = button('', () => this.showMore(), 'link');
  private readonly foot = element('p', { class: 'note more' }, [this.count, this.more]);
  private rows: readonly Row[] = [];
  private most: number;
  private order?: Order;

  constructor(
    label: string,
    private readonly columns: Column<Row>[],
    private readonly options: Options = {},
  ) {
    this.most = options.first ?? MORE_ROWS;
    this.order = options.order;
    this.heads = columns.map(({ title, kind = '', key }) =>
      element('th', { scope: 'col', class: kind }, key ? button(title, () => this.sortBy(title), 'sort') : title),
    );
    const head = element('thead', {}, element('tr', {}, this.heads));
    const table = element('table', { 'aria-label': label }, [head, this.body]);
    this.node = element('div', { class: 'table' }, [element('div', { class: 'scroll' }, table), this.foot]);
    onPaper(this.node, () => this.show());
  }

  show(rows: readonly Row[] = this.rows): this {
    const { columns, order } = this;
    this.rows = rows;
    const most = isOnPaper() ? Math.max(this.most, this.options.onPaper ?? Infinity) : this.most;
    // A link takes as much room as the one row that it would hide.
    const shown = this.sorted().slice(0, rows.length === most + 1 ? undefined : most);
    const cells = (row: Row): Child[] =>
      columns.map(({ cell, kind = '' }) => element('td', { class: kind }, cell(row)));
    fill(
      this.body,
      shown.map((row) => element('tr', {}, cells(row))),
    );
    this.heads.forEach((head, index) => {
      head.ariaSort = columns[index].title === order?.title ? (order.descending ? 'descending' : 'ascending') : null;
    });
    const hidden = rows.length - shown.length;
    this.foot.hidden = hidden === 0 && rows.length > 0;
    this.count.textContent = rows.length === 0 ? 'No rows.' : `${shown.length} of ${counted(rows.length, 'row')}.`;
    this.more.hidden = hidden === 0;
    this.more.textContent = hidden > MORE_ROWS ? `Show ${MORE_ROWS} more` : 'Show all';
    return this;
  }

  private sorted(): readonly Row[] {
    const key = this.columns.find(({ title }) => title === this.order?.title)?.key;
    if (!key) return this.rows;
    const sign = this.order?.descending ? -1 : 1;
    const keyed = this.rows.map((row) => {
      const value = key(row);
      return { row, value: Number.isNaN(value) ? undefined : value };
    });
    keyed.sort(({ value: a }, { value: b }) => {
      if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
      return sign * (typeof a === 'number' && typeof b === 'number' ? a - b : BY_NAME.compare(`${a}`, `${b}`));
    });
    return keyed.map(({ row }) => row);
  }

  private sortBy(title: string): void {
    this.order = { title, descending: this.order?.title === title && !this.order.descending };
    this.options.onSort?.(this.order);
    this.show();
  }

  private showMore(): void {
    const firstNew = this.body.children.length;
    this.most += MORE_ROWS;
    this.show();
    if (this.more.hidden) this.body.children[firstNew]?.querySelector('button')?.focus();
  }
}
