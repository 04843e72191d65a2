export class IncludeGraph {}
