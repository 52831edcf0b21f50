import { userInfo } from 'node:os';
import { folderWith } from './folders.js';
import { findProgram } from './needs.js';
import { startProcess } from './process.js';

/** Runs nginx for the test `t`, with `site` as the content of its `http` block. */
export async function startNginx(t, site) {
  const temporaryFolders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  const configuration = `
    ${process.getuid?.() === 0 ? `user ${userInfo().username};` : ''}
    daemon off;
    pid nginx.pid;
    error_log stderr notice;
    events {}
    http {
      access_log off;
      ${temporaryFolders.map((name) => `${name}_temp_path ${name};`).join('\n')}
      ${site}
    }`;
  const args = [
    '-p',
    folderWith({ 'nginx.conf': configuration }),
    '-c',
    'nginx.conf',
    '-e',
    'stderr',
  ];
  // Killed outright, nginx would leave its worker running.
  const nginx = startProcess(t, findProgram('nginx'), args, { stopSignal: 'SIGTERM' });
  await nginx.waitFor(/start worker process \d+/);
  return nginx;
}
