// What the extension and the server tell each other beyond the Language Server Protocol.

export interface InitializationOptions {
  /** If false, nothing outside the workspace's folders is read. By default true. */
  trusted?: boolean;
}

/** A notification, without parameters, that the user now trusts the workspace. */
export const TRUST_GRANTED = 'feeder/trustGranted';
