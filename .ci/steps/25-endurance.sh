node --expose-gc test/library/endurance.mjs
