"""Runs Python scripts for Foyer. The protocol is described in ../protocol.ts."""

import json
import os
import signal
import socket
import sys
import threading
import time
import traceback


class Request:
    def __init__(self, call):
        self._call = call
        self.method = call['method']
        self.requestURI = call['requestURI']

    def getMethod(self):
        return self.method

    def getRequestURI(self):
        return self.requestURI

    def getParameter(self, name):
        return self._call['parameters'].get(name)

    def getHeader(self, name):
        return self._call['headers'].get(name.lower())


class Writer:
    def __init__(self):
        self.parts = []

    def print(self, value):
        self.parts.append(str(value))

    def println(self, value=''):
        self.parts.append(str(value) + '\n')

    def flush(self):
        pass


class Response:
    def __init__(self):
        self.status = self.contentType = self.redirect = None
        self.headers = {}
        self.writer = Writer()

    def getWriter(self):
        return self.writer

    def setStatus(self, status):
        self.status = status

    def setContentType(self, content_type):
        self.contentType = content_type

    def setHeader(self, name, value):
        self.headers[str(name)] = str(value)

    def sendRedirect(self, url):
        self.redirect = str(url)


sources = {}
compiled = {}


def run(call):
    file = call['file']
    if 'source' in call:
        sources[file] = call['source']
        compiled.pop(file, None)
    if file not in compiled:
        compiled[file] = compile(sources[file], file, 'exec')

    # As when Python runs a file itself, the modules beside it can be imported.
    sys.path[0] = os.path.dirname(file)
    response = Response()
    scope = {'__name__': 'script', '__file__': file, 'vrd_hreq': Request(call), 'vrd_hres': response}
    exec(compiled[file], scope)
    result = scope['vrd_main']()
    if isinstance(result, bool):
        result = 'true' if result else 'false'
    return {
        'status': response.status,
        'contentType': response.contentType,
        'headers': response.headers,
        'redirect': response.redirect,
        'body': ''.join(response.writer.parts) if response.writer.parts else None,
        'result': None if result is None else str(result),
    }


def end():
    if hasattr(os, 'killpg'):
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def end_with_parent(parent):
    while os.getppid() == parent:
        time.sleep(0.5)
    end()


def serve():
    port, token = sys.stdin.readline().split()
    sys.stdout.reconfigure(encoding='utf-8', errors='replace', line_buffering=True)
    threading.Thread(target=end_with_parent, args=(os.getppid(),), daemon=True).start()
    server = socket.create_connection(('127.0.0.1', int(port)))
    server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    server.sendall(f'{token}\n'.encode())
    runner = os.getpid()
    for line in server.makefile('rb'):
        try:
            reply = json.dumps(run(json.loads(line)))
        except BaseException:
            reply = json.dumps({'error': traceback.format_exc()})
        if os.getpid() != runner:
            os._exit(0)  # A script forked, and only one process may answer.
        server.sendall(f'{reply}\n'.encode())
    end()


serve()
