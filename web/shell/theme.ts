import { useLayoutEffect } from "react";
import type { ProfileView } from "../../backend/api/routes/profile.ts";
import { stored } from "../api/stored.ts";

const lastTheme = stored<ProfileView["theme"]>("theme", "system");

/** Applies the profile's theme, or until that is known the last one that this browser saw. */
export function useTheme(chosen: ProfileView["theme"] | undefined): void {
  useLayoutEffect(() => {
    if (chosen) lastTheme.set(chosen);
    document.documentElement.dataset.theme = lastTheme.get();
  }, [chosen]);
}
