import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { send } from "../../backend/sdk/client.ts";
import { client } from "../api/client.ts";
import { Button } from "./button.tsx";
import { ErrorNotice } from "./notice.tsx";

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read it only once the person has agreed to the download.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function download(path: string): Promise<void> {
  const response = await send(client, path, { accept: "*/*" });
  const name = /filename="?([^";]+)/.exec(response.headers.get("content-disposition") ?? "")?.[1];
  saveFile(name ?? "download", await response.blob());
}

/** Downloads through the SDK, which waits out a rate limit. A plain link would fail on one. */
export function DownloadButton({ path, ...button }: { path: string } & ComponentProps<typeof Button>): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: download });
  return (
    <>
      <Button icon={Download} busy={isPending} onClick={() => mutate(path)} {...button} />
      <ErrorNotice error={error} />
    </>
  );
}
