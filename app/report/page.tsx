// Publishing copies this route's HTML to every page of every report; the address says which one to
// draw.
export { ReportApp as default } from "../../components/frame/report-app";
