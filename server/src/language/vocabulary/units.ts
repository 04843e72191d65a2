export * from '../../network/schema/units.js';
