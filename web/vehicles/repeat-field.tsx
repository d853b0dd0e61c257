import "./registry.css";
import { type ReactNode, useState } from "react";
import { Button } from "../ui/button.tsx";
import { Select } from "../ui/field.tsx";
import { daysOf, repeatInWords, USUAL_REPEATS, WEEKDAYS, type Weekday, weeklyRule } from "./repeat.ts";

const CHOSEN_DAYS = { value: "days", label: "On chosen days" };

/** Its value is an iCalendar rule, or "" for once. One that was made through the API is kept until another is chosen. */
export function RepeatField({
  value: rule,
  hint,
  onValue,
}: {
  value: string;
  hint?: string;
  onValue(rule: string): void;
}): ReactNode {
  const isUsual = USUAL_REPEATS.some(({ value }) => value === rule);
  const days = daysOf(rule);
  const [isChoosing, setChoosing] = useState(!isUsual && days !== undefined);
  const [own] = useState(isUsual || days ? [] : [{ value: rule, label: repeatInWords(rule) }]);

  function choose(choice: string): void {
    setChoosing(choice === CHOSEN_DAYS.value);
    onValue(choice === CHOSEN_DAYS.value ? weeklyRule(days ?? ["MO"]) : choice);
  }
  function toggle(day: Weekday): void {
    const changed = days?.includes(day) ? days.filter((each) => each !== day) : [...(days ?? []), day];
    if (changed.length > 0) onValue(weeklyRule(changed));
  }

  const options = [...USUAL_REPEATS, CHOSEN_DAYS, ...own];
  return (
    <>
      <Select
        label="Repeat"
        value={isChoosing ? CHOSEN_DAYS.value : rule}
        onValue={choose}
        options={options}
        hint={hint}
      />
      {isChoosing && (
        <fieldset className="weekdays" aria-label="Days">
          {(Object.keys(WEEKDAYS) as Weekday[]).map((day) => (
            <Button
              key={day}
              size="small"
              variant={days?.includes(day) ? "primary" : "plain"}
              aria-pressed={days?.includes(day)}
              onClick={() => toggle(day)}
            >
              {WEEKDAYS[day]}
            </Button>
          ))}
        </fieldset>
      )}
    </>
  );
}
