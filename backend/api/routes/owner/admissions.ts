import { z } from "zod";
import { requestAdmission, withdrawRequest } from "../../../stations/admission-requests.ts";
import { type AdmissionRequest, findRequest, listRequests } from "../../../store/stations/admission-requests.ts";
import { accessDenied, type Caller, walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { admissionQuery, admissionSchema, admissionView, newAdmission } from "../../schemas/admission.ts";
import { mapPage, page } from "../../schemas/common.ts";
import type { Services } from "../../services.ts";

async function getOwnedRequest({ store }: Services, caller: Caller, id: string): Promise<AdmissionRequest> {
  const request = await findRequest(store.db, id);
  if (!request || request.owner !== caller.address) throw accessDenied(caller);
  return request;
}

export const ownerAdmissionRoutes = [
  route({
    method: "post",
    path: "/api/owner/admissions",
    summary: "Ask the registrar to admit a station for the signed-in wallet",
    access: "wallet",
    body: newAdmission,
    reply: admissionSchema,
    status: 201,
    handle: async (services, { caller, body }) =>
      admissionView(await requestAdmission(services, walletOf(caller), body)),
  }),
  route({
    method: "get",
    path: "/api/owner/admissions",
    summary: "The signed-in wallet's requests for admission",
    access: "wallet",
    query: admissionQuery,
    reply: page(admissionSchema),
    handle: async ({ store }, { caller, query }) =>
      mapPage(await listRequests(store.db, { ...query, owner: walletOf(caller) }), admissionView),
  }),
  route({
    method: "get",
    path: "/api/owner/admissions/{id}",
    summary: "A request for admission",
    access: "wallet",
    reply: admissionSchema,
    changesWith: (change, { id }) => change.type === "admission" && change.id === id,
    handle: async (services, { caller, params }) => admissionView(await getOwnedRequest(services, caller, params.id)),
  }),
  route({
    method: "delete",
    path: "/api/owner/admissions/{id}",
    summary: "Withdraw a request that has not been admitted",
    access: "wallet",
    reply: z.object({}),
    auditSubject: async (services, { caller, params }) =>
      admissionView(await getOwnedRequest(services, caller, params.id)),
    handle: async (services, { caller, params }) => {
      await withdrawRequest(services, (await getOwnedRequest(services, caller, params.id)).id);
      return {};
    },
  }),
];
