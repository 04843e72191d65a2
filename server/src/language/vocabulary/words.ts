// The words of `limit` and `minimize`, which have no properties.
export { LIMIT_WORDS } from '../../network/study/limit.js';
export { TERMS } from '../../network/study/minimize.js';
