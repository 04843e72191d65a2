import * as vscode from 'vscode';
import type { Services } from '../services.js';

export function registerOpenExample(_services: Services): vscode.Disposable {
  return vscode.Disposable.from();
}
