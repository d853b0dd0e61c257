import { type Fields, fields } from "../../../ocpp/lenient.ts";
import { answer, type Feature, restart, sendMessage, whenAllIdle } from "../device.ts";
import { type CommandReply, inBackground } from "../link.ts";

const MAX_VERSION_LENGTH = 50;

/** It connects to no URL. An update installs the version that the file is named after, and an upload sends nothing. */
export const maintenance: Feature = (device) => {
  const { id, dialect } = device;

  async function install(action: string, { location, firmware, requestId }: Fields): Promise<void> {
    const report = (status: string): void => sendMessage(device, action, { status, requestId });
    const name = String(location ?? fields(firmware).location).replace(/[?#].*/, "");
    report("Downloading");
    report("Downloaded");
    await whenAllIdle(device);
    report("Installing");
    device.firmwareVersion = name.replace(/^.*\/|\.[a-z]+$/gi, "").slice(0, MAX_VERSION_LENGTH);
    await restart(device);
    report("Installed");
  }

  function update(action: string, payload: Fields): () => void {
    const dueMs = Date.parse(String(payload.retrieveDate ?? fields(payload.firmware).retrieveDateTime));
    return () => device.at(dueMs, () => inBackground(install(action, payload)));
  }

  function upload(action: string, result: object, requestId?: unknown): CommandReply {
    const afterwards = (): void => {
      for (const status of ["Uploading", "Uploaded"]) sendMessage(device, action, { status, requestId });
    };
    return { result, afterwards };
  }

  return {
    UpdateFirmware: (payload) => ({
      result: dialect.firmwareAnswer,
      afterwards: update("FirmwareStatusNotification", payload),
    }),
    SignedUpdateFirmware: (payload) => answer("Accepted", update("SignedFirmwareStatusNotification", payload)),
    GetDiagnostics: () => upload("DiagnosticsStatusNotification", { fileName: `${id}-diagnostics.log` }),
    GetLog: ({ requestId, logType }) => {
      const filename = `${id}-${logType === "SecurityLog" ? "security" : "diagnostics"}.log`;
      return upload("LogStatusNotification", { status: "Accepted", filename }, requestId);
    },
  };
};
