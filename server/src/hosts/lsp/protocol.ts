// What the extension and the server tell each other beyond the Language Server Protocol.

export interface InitializationOptions {
  /** If false, nothing outside the workspace's folders is read. By default true. */
  trusted?: boolean;
}

/** A notification, without parameters, that the user now trusts the workspace. */
export const TRUST_GRANTED = 'feeder/trustGranted';

/** A notification with the unsaved text of a file that is no feeder, such as a table. Without `text` the disk holds again. */
export const UNSAVED_FILE = 'feeder/unsavedFile';

export interface UnsavedFile {
  uri: string;
  text?: string;
}

/** A notification with what a study has found of each bus of a feeder, for the hover. It replaces that study's last. */
export const BUS_NOTES = 'feeder/busNotes';

export interface BusNotes {
  uri: string;
  study: string;
  /** The text that was studied. */
  text: string;
  notes: [bus: string, lines: string[]][];
}
