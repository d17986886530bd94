// The official plugin's schedules, and their conversion to triggers.

import { AppHooksError } from '../error.js'
import type { Trigger, Weekday } from '../types.js'

/** The fields that a local time must match. January is month 1, and Sunday is weekday 1. */
export interface ScheduleInterval {
  year?: number
  month?: number
  day?: number
  weekday?: number
  hour?: number
  minute?: number
  second?: number
}

/** The unit of the period in {@link Schedule.every}. */
export enum ScheduleEvery {
  Year = 'year',
  Month = 'month',
  TwoWeeks = 'twoWeeks',
  Week = 'week',
  Day = 'day',
  Hour = 'hour',
  Minute = 'minute',
  Second = 'second'
}

/** When a notification fires. `allowWhileIdle` is for Android, and is ignored. */
export class Schedule {
  at: { date: Date; repeating: boolean; allowWhileIdle: boolean } | undefined
  interval: { interval: ScheduleInterval; allowWhileIdle: boolean } | undefined
  every: { interval: ScheduleEvery; count: number; allowWhileIdle: boolean } | undefined

  /**
   * Fires at `date`. With `repeating`, it repeats, and the period is the time from sending the
   * notification until `date`.
   */
  static at(date: Date, repeating = false, allowWhileIdle = false): Schedule {
    return { at: { date, repeating, allowWhileIdle }, interval: undefined, every: undefined }
  }

  /**
   * Fires at each local time that matches `interval`. An omitted field that is smaller than the
   * given fields takes its lowest value.
   */
  static interval(interval: ScheduleInterval, allowWhileIdle = false): Schedule {
    return { at: undefined, interval: { interval, allowWhileIdle }, every: undefined }
  }

  /** Fires repeatedly, with a period of `count` units of `kind`. */
  static every(kind: ScheduleEvery, count: number, allowWhileIdle = false): Schedule {
    return { at: undefined, interval: undefined, every: { interval: kind, count, allowWhileIdle } }
  }
}

const WEEKDAYS: Weekday[] = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday']
const SECONDS = { hour: 3600, minute: 60, second: 1 }

export function toTrigger({ at, interval, every }: Schedule, now: Date): Trigger {
  if (interval) return matching(interval.interval, now)
  if (every) return periodic(every.interval, every.count, now)
  if (!at) throw new AppHooksError('invalid', 'the schedule is empty; make it with a function of `Schedule`')
  const date = new Date(at.date)
  const wait = Math.round((date.getTime() - now.getTime()) / 1000)
  return at.repeating && wait > 0 ? { type: 'at', date, every: `${wait} seconds` } : { type: 'at', date }
}

function periodic(unit: `${ScheduleEvery}`, count: number, now: Date): Trigger {
  if (unit === 'hour' || unit === 'minute' || unit === 'second') {
    return { type: 'after', seconds: count * SECONDS[unit], every: `${count} ${unit}s` }
  }
  const date = new Date(now)
  if (unit === 'year' || unit === 'month') {
    const months = count * (unit === 'year' ? 12 : 1)
    date.setMonth(now.getMonth() + months)
    // The target month lacks today's day, so the date overflowed. Use that month's last day.
    if (date.getDate() !== now.getDate()) date.setDate(0)
    return { type: 'at', date, every: `${months} months` }
  }
  const days = count * { twoWeeks: 14, week: 7, day: 1 }[unit]
  date.setDate(now.getDate() + days)
  return { type: 'at', date, every: `${days} days` }
}

function matching({ year, month, day, weekday, hour, minute, second }: ScheduleInterval, now: Date): Trigger {
  const padded = (parts: number[]): string[] => parts.map((part) => String(part).padStart(2, '0'))
  const time = padded([hour ?? 0, minute ?? 0, second ?? 0]).join(':')
  if (weekday !== undefined) {
    const name = WEEKDAYS[weekday - 1]
    if (name !== undefined && (year ?? month ?? day) === undefined) return { type: 'weekly', weekdays: [name], time }
    throw new AppHooksError('invalid', '`weekday` is from 1 to 7, and goes with no `year`, `month` or `day`')
  }
  if (year !== undefined) return { type: 'at-local', dateTime: `${padded([year, month ?? 1, day ?? 1]).join('-')}T${time}` }
  if (month !== undefined) return { type: 'yearly', month, day: day ?? 1, time }
  if (day !== undefined) return { type: 'monthly', day, time }
  if (hour !== undefined) return { type: 'daily', time }

  // A time in the past is fine for a trigger that repeats.
  const date = new Date(now)
  date.setMinutes(minute ?? now.getMinutes(), second ?? 0, 0)
  return { type: 'at', date, every: minute === undefined ? '1 minute' : '1 hour' }
}
