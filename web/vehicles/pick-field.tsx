import { type ReactNode, useState } from "react";
import { useApi } from "../api/use-api.ts";
import { Select } from "../ui/field.tsx";
import { SearchField } from "../ui/search-field.tsx";

type Named = { id: string; name: string };

const TOPICS = { locations: "location", stations: "station", vehicles: "vehicle" } as const;

interface Props {
  label: string;
  list: keyof typeof TOPICS;
  /** What "" stands for. */
  none: string;
  /** What the value that it opens with is called. */
  name?: string | null;
  error?: string;
  value: string;
  onValue(id: string): void;
}

/** Chooses from a list of any length: a long one gets a search. */
export function PickField({ label, list, none, name, error, value, onValue }: Props): ReactNode {
  const [search, setSearch] = useState("");
  const [chosen, setChosen] = useState<Named | undefined>(value ? { id: value, name: name ?? value } : undefined);
  const found = useApi(`GET /api/customer/${list}`, { query: { search }, live: [TOPICS[list]], keepPrevious: true });
  const items: Named[] = found.data?.items ?? [];
  const all = chosen && !items.some(({ id }) => id === chosen.id) ? [chosen, ...items] : items;

  function choose(id: string): void {
    setChosen(all.find((item) => item.id === id));
    onValue(id);
  }

  const options = [{ value: "", label: none }, ...all.map((item) => ({ value: item.id, label: item.name }))];
  return (
    <div className="field">
      <Select label={label} value={value} options={options} error={error} onValue={choose} />
      {(search || found.isPlaceholderData || found.data?.hasMore) && (
        <SearchField label="Not listed? Search by name" onSearch={setSearch} />
      )}
    </div>
  );
}
