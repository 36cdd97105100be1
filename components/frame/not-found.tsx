"use client";
import type { ReactNode } from "react";
import { siteUrl } from "../../lib/browser/site";
import { useAddress } from "../state/use-address";
import { Logo } from "../ui/logo";

export function NotFound(): ReactNode {
  const address = useAddress();
  return (
    <main className="flex h-dvh flex-col items-center justify-center gap-3 p-4 text-center">
      <title>Page not found · Assay</title>
      <Logo />
      <h1 className="text-xl font-semibold">There is no page at this address</h1>
      <a href={address ? siteUrl() : "/"} className="control">
        See all reports
      </a>
    </main>
  );
}
