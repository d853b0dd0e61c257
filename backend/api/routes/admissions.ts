import { z } from "zod";
import { line } from "../../platform/line.ts";
import { declineRequest, requestAdmission, withdrawRequest } from "../../stations/admission-requests.ts";
import { findRequest, listRequests } from "../../store/stations/admission-requests.ts";
import { accessDenied, walletOf } from "../caller.ts";
import { type RequestById, route } from "../route.ts";
import {
  type AdmissionView,
  admissionQuery,
  admissionSchema,
  admissionView,
  newAdmission,
  reviewedAdmissionSchema,
  reviewedAdmissionView,
} from "../schemas/admission.ts";
import { mapPage, page } from "../schemas/common.ts";
import type { Services } from "../services.ts";

async function readOwnRequest({ store }: Services, { caller, params }: RequestById): Promise<AdmissionView> {
  const request = await findRequest(store.db, params.id);
  if (!request || request.owner !== caller.address) throw accessDenied(caller);
  return admissionView(request);
}

export const admissionRoutes = [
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
    handle: readOwnRequest,
  }),
  route({
    method: "delete",
    path: "/api/owner/admissions/{id}",
    summary: "Withdraw a request that has not been admitted",
    access: "wallet",
    reply: z.object({}),
    auditSubject: readOwnRequest,
    handle: async (services, request) => {
      await withdrawRequest(services, (await readOwnRequest(services, request)).id);
      return {};
    },
  }),
  route({
    method: "get",
    path: "/api/admin/admissions",
    summary: "Requests for admission. The registrar grants one by calling `admitStation` on the contract",
    access: "registrar",
    query: admissionQuery,
    reply: page(reviewedAdmissionSchema),
    handle: async ({ store: { db } }, { query }) =>
      mapPage(await listRequests(db, query), (request) => reviewedAdmissionView(db, request)),
  }),
  route({
    method: "post",
    path: "/api/admin/admissions/{id}/decline",
    summary: "Decline a request for admission",
    access: "registrar",
    body: z.strictObject({ reason: line(500).meta({ description: "Shown to the owner" }) }),
    reply: reviewedAdmissionSchema,
    auditSubject: ({ store }, { params }) => findRequest(store.db, params.id).then((it) => it && admissionView(it)),
    handle: async (services, { params, body }) =>
      reviewedAdmissionView(services.store.db, await declineRequest(services, params.id, body.reason)),
  }),
];
