export type * from '../../network/schema/property.js';
