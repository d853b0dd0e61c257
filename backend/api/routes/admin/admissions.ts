import { z } from "zod";
import { declineRequest } from "../../../stations/admission-requests.ts";
import { findRequest, listRequests } from "../../../store/stations/admission-requests.ts";
import { route } from "../../route.ts";
import {
  admissionQuery,
  admissionView,
  reviewedAdmissionSchema,
  reviewedAdmissionView,
} from "../../schemas/admission.ts";
import { line, mapPage, page } from "../../schemas/common.ts";

export const adminAdmissionRoutes = [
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
