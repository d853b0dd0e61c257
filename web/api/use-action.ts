import { type UseMutationResult, useMutation } from "@tanstack/react-query";
import { toast } from "../ui/toast.tsx";
import { refresh } from "./live.ts";

interface Options<Result> {
  /** The toast that says that it worked. */
  done?: string;
  onDone?(result: Result): void;
}

/** Something that a person does. What the page shows is read again before it counts as done. */
export function useAction<Input = void, Result = unknown>(
  perform: (input: Input) => Promise<Result>,
  { done, onDone }: Options<Result> = {},
): UseMutationResult<Result, Error, Input> {
  return useMutation({
    mutationFn: (input) => perform(input),
    onSuccess: async (result) => {
      await refresh(({ meta }) => !meta?.isConstant);
      if (done) toast(done);
      onDone?.(result);
    },
  });
}
