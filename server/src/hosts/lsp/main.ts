import { createConnection, ProposedFeatures } from 'vscode-languageserver/node.js';
import { startFeederServer } from './server.js';

startFeederServer(createConnection(ProposedFeatures.all));
