/*
 * How the server talks to a runner, in any language.
 *
 * A runner reads one line, `<port> <token>`, from its standard input, connects to that port on
 * 127.0.0.1, and sends the token as a line. From then on it answers each line of JSON with another.
 * Standard output and error play no part, so scripts and their child processes may print freely.
 * A runner ends when the connection does, or when its parent process is gone.
 */

export interface ScriptRequest {
  readonly method: string;
  readonly requestURI: string;
  readonly parameters: Readonly<Record<string, string | undefined>>;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
}

export interface ScriptCall extends ScriptRequest {
  readonly file: string;
  /** Left out where this runner has been sent it before. */
  readonly source?: string;
}

/** What the script did not set is `null`. */
export interface ScriptReply {
  readonly status: number | null;
  readonly contentType: string | null;
  readonly headers: Record<string, string>;
  readonly redirect: string | null;
  readonly body: string | null;
  readonly result: string | null;
}

export interface ScriptFailure {
  readonly error: string;
}
