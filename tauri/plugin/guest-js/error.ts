import { invoke } from '@tauri-apps/api/core'

/** The kind of an {@link AppHooksError}. Later releases may add kinds. */
export type ErrorKind =
  /** The page lacks the permission, or the app has not added the plugin. */
  | 'not-allowed'
  /** An argument is invalid. */
  | 'invalid'
  /** An argument exceeds a limit. */
  | 'too-large'
  /** The app has not declared this scheme or category. */
  | 'undeclared'
  /** The trigger can never fire, or too many notifications are pending. */
  | 'schedule'
  /** This platform does not have the feature. */
  | 'unsupported'
  /** A service of the system, such as the notification server, is not available now. */
  | 'unavailable'
  /** The user has not given permission. */
  | 'denied'
  /** No UnifiedPush distributor is installed. Push needs one on Linux. */
  | 'no-distributor'
  /** Several push distributors are installed, and the user must choose one. */
  | 'several-distributors'
  /** The chosen push distributor is not available. */
  | 'distributor-gone'
  /** The push service has ended the registration. */
  | 'revoked'
  /** The system refused the request, or could not be reached. */
  | 'system'
  /** The app has exited. */
  | 'exited'

/**
 * The error with which every function of this package rejects. Match on its `kind`. Its `message`
 * names the cause and the fix.
 *
 * ```ts
 * postNotification({ title: 'Saved' }).catch((error: unknown) => {
 *   if (error instanceof AppHooksError && error.kind === 'denied') showBanner('Saved')
 * })
 * ```
 */
export class AppHooksError extends Error {
  override readonly name = 'AppHooksError'

  constructor(
    readonly kind: ErrorKind,
    message: string
  ) {
    super(message)
  }
}

/** An error as the plugin sends it. */
export interface SentError {
  kind: ErrorKind
  message: string
}

/** Calls a command of the plugin, and converts any failure to an `AppHooksError`. */
export async function call<T = void>(command: string, args: Record<string, unknown> = {}): Promise<T> {
  try {
    return await invoke<T>(`plugin:apphooks|${command}`, args)
  } catch (thrown) {
    throw toError(thrown, command)
  }
}

function toError(thrown: unknown, command: string): AppHooksError {
  // JavaScript itself threw, for example because an argument has no JSON form.
  if (thrown instanceof Error) return new AppHooksError('invalid', thrown.message)
  if (typeof thrown !== 'string') {
    const { kind, message } = thrown as SentError
    return new AppHooksError(kind, message)
  }
  // Errors from Tauri itself are strings.
  if (thrown.startsWith('invalid args') || !/not allowed|denied|not found/i.test(thrown)) {
    return new AppHooksError('invalid', thrown)
  }
  const permission = `apphooks:allow-${command.replaceAll('_', '-')}`
  const fix = `add the plugin, and give this window \`${permission}\` or a set that has it`
  return new AppHooksError('not-allowed', `${fix}. Tauri says: ${thrown}`)
}
